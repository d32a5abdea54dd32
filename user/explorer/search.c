#include "search.h"

#include "outcomes.h"
#include "report.h"
#include "sharing.h"
#include "shrink.h"

#define WORK_OF_RUN 200
#define WORK_BETWEEN_REPORTS 100000
#define WORK_PER_RUN_MAX 5000000

/* The bounded search goes first, since what it finds needs little shrinking. */
#define HEAD_START 30000

struct learned learned;
struct coverage coverage;

static struct share {
    const struct strategy *strategy;
    uint64_t work; /* divided by its weight */
} shares[4];

static const struct strategy *strategy;

static struct {
    uint32_t schedules, endless, cut, unrepeatable;
    uint32_t shortest_cut, longest_cut; /* in steps */
    uint32_t work_unreported;
} tally;

static uint32_t facts_at_start;
static uint32_t work_reported; /* of this run */

static void report_progress(void)
{
    report_line("progress %u %d %u %u %u %u %u %u %d", tally.schedules,
                coverage.is_complete && !tally.unrepeatable, coverage.bounds_done, tally.endless,
                tally.cut, tally.shortest_cut, tally.longest_cut, tally.unrepeatable,
                coverage.has_circles);
    tally.work_unreported = 0;
    work_reported = run.work;
}

void search_keep_host_informed(void)
{
    if (tally.work_unreported + run.work - work_reported >= WORK_BETWEEN_REPORTS &&
        !settings.replay)
        report_progress();
}

void search_note_rivals(step_index earlier, step_index later)
{
    search_note_contention(step_at(earlier));
    search_note_contention(step_at(later));
    if (strategy == &search_orders)
        search_orders_note_rivals(earlier, later);
}

void search_note_step(const struct step *step)
{
    if (step->print.flags & STEP_EVERYTHING)
        search_note_contention(step);
    if (strategy == &search_orders)
        search_orders_note_step(step);
    if (strategy == &search_states)
        sharing_note_step(step);
}

void search_note_displaced(agent waiter)
{
    search_note_contention(open_step);
    if (strategy == &search_orders)
        search_orders_note_displaced(waiter);
}

/* If the killed thread was put off, what it might have done first has not been tried. */
void search_note_killed(void)
{
    learned.ends_abruptly = true;
    if (settings.outcomes || run.has_forked)
        search_learn(&learned.queues_matter);
}

bool search_puts_off_waits(void)
{
    return (strategy == &search_orders || strategy == &search_states) && !learned.queues_matter;
}

static bool is_bounded_done(void)
{
    return coverage.bounded_gave_up || coverage.bounds_done > settings.preemptions;
}

static bool has_work_left(const struct strategy *candidate)
{
    bool is_unbounded = settings.preemptions == NO_LIMIT;
    if (candidate == &search_orders)
        return is_unbounded && !coverage.orders_gave_up;
    if (candidate == &search_states) /* a race lies in the way to a state, and not in the state */
        return is_unbounded && !coverage.states_gave_up && !settings.races_fail;
    if (candidate == &search_bounded)
        return !is_bounded_done();
    return is_unbounded || coverage.bounded_gave_up || tally.cut > 0;
}

static const struct strategy *next_strategy(void)
{
    if (!shares[0].strategy) {
        shares[0] = (struct share){&search_bounded, 0};
        shares[1] = (struct share){&search_orders, HEAD_START};
        shares[2] = (struct share){&search_states, HEAD_START};
        shares[3] = (struct share){&search_random, 2 * HEAD_START};
    }
    if (shrink_has_failure() && !settings.outcomes)
        return shrink_next_strategy();
    bool is_covered =
        coverage.is_complete || (coverage.bounds_done > settings.preemptions && !tally.cut);
    if (is_covered || tally.schedules >= settings.schedules)
        return NULL;
    const struct share *next = NULL;
    for (const struct share *share = shares; share < shares + COUNT_OF(shares); share++)
        if (settings.strategies >> (share - shares) & 1 && has_work_left(share->strategy) &&
            (!next || share->work < next->work))
            next = share;
    return next ? next->strategy : NULL;
}

bool search_begin_run(void)
{
    strategy = next_strategy();
    if (!strategy) {
        report_progress();
        return false;
    }
    run.log_limit = LOG_SIZE - 1;
    run.work_limit = WORK_PER_RUN_MAX;
    work_reported = 0;
    facts_at_start = learned.facts;
    outcomes_begin_run();
    strategy->begin_run();
    choice_begin_run(strategy->choose, strategy->steps_planned);
    return true;
}

static void count_run(void)
{
    tally.schedules++;
    tally.endless += run.ending == ENDING_ENDLESS;
    tally.unrepeatable += run.ending == ENDING_DIVERGED && facts_at_start == learned.facts;
    if (run.ending != ENDING_CUT)
        return;
    if (tally.cut++ == 0 || run.steps < tally.shortest_cut)
        tally.shortest_cut = run.steps;
    if (run.steps > tally.longest_cut)
        tally.longest_cut = run.steps;
}

/* The searches that can finish get more than the others, as long as they have not given up. */
static void charge(uint32_t work)
{
    /* Going depth first gets nowhere in runs that have to be cut. */
    work *= run.ending == ENDING_CUT && strategy == &search_bounded ? 8 : 1;
    for (struct share *share = shares; share < shares + COUNT_OF(shares); share++)
        if (share->strategy == strategy)
            share->work += strategy == &search_states   ? work / 6
                           : strategy == &search_orders ? work / 2
                                                        : work;
}

void search_end_run(const struct job_result *result)
{
    bool has_result = run.ending == ENDING_NONE || run.ending == ENDING_FAILURE;
    bool was_shrinking = shrink_has_failure() && !settings.outcomes;
    run.work += WORK_OF_RUN;
    charge(run.work);
    if (!was_shrinking)
        count_run();
    /* A strategy that stops at a failure has not covered the run in which it came. */
    if (!has_result || result->verdict == VERDICT_OK || settings.outcomes || was_shrinking)
        strategy->end_run();
    if (has_result && settings.outcomes)
        outcomes_end_run(result);
    bool is_failure = has_result && result->verdict != VERDICT_OK;
    bool is_first_failure = is_failure && !shrink_has_failure();
    shrink_end_run(is_failure ? result : NULL);
    if (is_first_failure) /* only now: the host may end the search at any report of progress */
        report_progress();
    tally.work_unreported += run.work - work_reported;
    work_reported = 0;
}
