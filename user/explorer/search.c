#include "search.h"

#include "outcomes.h"
#include "report.h"
#include "shrink.h"
#include "stores.h"

#define WORK_OF_RUN 500
#define WORK_BETWEEN_REPORTS 100000
#define WORK_PER_RUN_MAX 5000000

/* The bounded search goes first, since what it finds needs little shrinking. */
#define HEAD_START 30000

#define SITE_BITS 65536

struct learned learned;
struct coverage coverage;

static struct share {
    const struct strategy *strategy;
    uint64_t work; /* divided by its weight */
} shares[3];

static const struct strategy *strategy;
static uint8_t contended[SITE_BITS / 8]; /* sites may share a bit, which only adds choices */

static struct {
    uint32_t schedules, endless, cut, unrepeatable;
    uint32_t shortest_cut, longest_cut; /* in steps */
    uint32_t work_unreported;
} tally;

static uint32_t work_reported; /* of this run */

static void report_progress(void)
{
    report_line("progress %u %d %u %u %u %u %u %u", tally.schedules, coverage.is_complete,
                coverage.bounds_done, tally.endless, tally.cut, tally.shortest_cut,
                tally.longest_cut, tally.unrepeatable);
    tally.work_unreported = 0;
    work_reported = run.work;
}

void search_keep_host_informed(void)
{
    if (tally.work_unreported + run.work - work_reported >= WORK_BETWEEN_REPORTS &&
        !settings.replay)
        report_progress();
}

static uint32_t bit_of(uintptr_t site, unsigned detail)
{
    return (site + detail) % SITE_BITS;
}

static bool is_contended(uintptr_t site, unsigned detail)
{
    uint32_t bit = bit_of(site, detail);
    return contended[bit / 8] >> bit % 8 & 1;
}

static void note_contention(const struct step *step)
{
    uint32_t bit = bit_of(step->site, step->detail);
    learned.contended_sites += !is_contended(step->site, step->detail);
    contended[bit / 8] |= 1 << bit % 8;
}

void search_note_rivals(step_index earlier, step_index later)
{
    note_contention(step_at(earlier));
    note_contention(step_at(later));
    if (strategy == &search_all)
        search_all_note_rivals(earlier, later);
}

void search_note_step(const struct step *step)
{
    if (step->print.flags & STEP_EVERYTHING)
        note_contention(step);
    if (strategy == &search_all)
        search_all_note_step(step);
}

void search_note_displaced(agent waiter)
{
    note_contention(open_step);
    if (strategy == &search_all)
        search_all_note_displaced(waiter);
}

/* If the killed thread was put off, what it might have done first has not been tried. */
void search_note_killed(void)
{
    if (settings.outcomes || run.has_forked)
        search_learn(&learned.queues_matter);
}

bool search_puts_off_waits(void)
{
    return strategy == &search_all && !learned.queues_matter;
}

bool search_choice_matters(agent usual)
{
    if (thread_of(usual) != running || running->has_yielded || choice_slice_is_over())
        return true;
    if (is_store_buffer(usual))
        return is_contended(stores_oldest_site(running), 0);
    if (running->state != EXPLORE_READY || run.logged == 0)
        return true;
    /* To preempt a thread that has only just been let go is as if it had not been chosen. */
    const struct step *last = step_at(run.logged);
    if (last->action == ACTION_START && !(last->print.flags & STEP_EVERYTHING))
        return false;
    return is_contended(running->next.site, running->next.detail);
}

static bool is_bounded_done(void)
{
    return coverage.bounded_gave_up || coverage.bounds_done > settings.preemptions;
}

static bool has_work_left(const struct strategy *candidate)
{
    bool is_unbounded = settings.preemptions == NO_LIMIT;
    if (candidate == &search_all)
        return is_unbounded && !coverage.all_gave_up;
    if (candidate == &search_bounded)
        return !is_bounded_done();
    return is_unbounded || coverage.bounded_gave_up || tally.cut > 0;
}

static const struct strategy *next_strategy(void)
{
    if (!shares[0].strategy) {
        shares[0] = (struct share){&search_bounded, 0};
        shares[1] = (struct share){&search_all, HEAD_START};
        shares[2] = (struct share){&search_random, 2 * HEAD_START};
    }
    if (shrink_has_failure() && !settings.outcomes)
        return shrink_next_strategy();
    bool is_covered =
        coverage.is_complete || (coverage.bounds_done > settings.preemptions && !tally.cut);
    if (is_covered || tally.schedules >= settings.schedules)
        return NULL;
    const struct share *next = NULL;
    for (const struct share *share = shares; share < shares + COUNT_OF(shares); share++)
        if (has_work_left(share->strategy) && (!next || share->work < next->work))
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
    outcomes_begin_run();
    strategy->begin_run();
    choice_begin_run(strategy->choose);
    return true;
}

static void count_run(void)
{
    tally.schedules++;
    tally.endless += run.ending == ENDING_ENDLESS;
    tally.unrepeatable += run.ending == ENDING_DIVERGED;
    if (run.ending != ENDING_CUT)
        return;
    if (tally.cut++ == 0 || run.steps < tally.shortest_cut)
        tally.shortest_cut = run.steps;
    if (run.steps > tally.longest_cut)
        tally.longest_cut = run.steps;
}

/* The search for all schedules has half of the work, since it is the one that can finish. */
static void charge(uint32_t work)
{
    for (struct share *share = shares; share < shares + COUNT_OF(shares); share++)
        if (share->strategy == strategy)
            share->work += strategy == &search_all ? work / 2 : work;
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
    if (is_failure && !shrink_has_failure())
        report_progress();
    shrink_end_run(is_failure ? result : NULL);
    tally.work_unreported += run.work - work_reported;
    work_reported = 0;
}
