/*
 * First it edits the failing schedule, and keeps each edit after which the run still fails and is
 * simpler. Then the bounded search has some more time, for the bounds below what is left.
 */
#include "shrink.h"

#include "follow.h"
#include "report.h"

#define WORK_FOR_EDITS 1500000
#define WORK_FOR_SEARCH 500000

enum edit {
    EDIT_END,      /* leave the rest to the default, from this segment on */
    EDIT_FINISH,   /* let this segment's agent go on for as long as it can */
    EDIT_POSTPONE, /* join this segment to its agent's next */
    EDIT_ADVANCE,  /* join its agent's next segment to this */
    EDIT_REMOVE,   /* take all its agent's later segments out */
    EDIT_COUNT,
};

static struct {
    bool exists;
    enum verdict verdict;
    uint32_t preemptions, departures, steps, steps_chosen, work;
    struct schedule schedule;
} best;

static uint32_t place, work_spent;
static enum edit edit;
static bool has_improved, is_searching;

bool shrink_has_failure(void)
{
    return best.exists;
}

static bool is_simpler(void)
{
    if (run.preemptions != best.preemptions)
        return run.preemptions < best.preemptions;
    return run.steps + 4 * run.departures < best.steps + 4 * best.departures;
}

void shrink_end_run(const struct job_result *failure)
{
    work_spent += best.exists ? run.work : 0;
    if (!failure || (best.exists && (failure->verdict != (int)best.verdict || !is_simpler())))
        return;
    if (is_searching)
        work_spent = place = edit = 0;
    is_searching = false;
    has_improved = best.exists = true;
    best.verdict = failure->verdict;
    best.preemptions = run.preemptions;
    best.departures = run.departures;
    best.steps = run.steps;
    best.steps_chosen = choice_steps_chosen;
    best.work = run.work;
    best.schedule.count = choice_taken.count;
    for (uint32_t i = 0; i < choice_taken.count; i++)
        best.schedule.segments[i] = choice_taken.segments[i];
    report_schedule(&best.schedule, best.steps_chosen);
    report_line("failure %d %d %u %u", failure->verdict, failure->status, run.steps,
                run.preemptions);
}

/* A segment of no steps is skipped. */
static void apply_edit(struct segment *segments, uint32_t count)
{
    struct segment *own = &segments[place], *next = own + 1, *end = segments + count;
    while (next < end && next->agent != own->agent)
        next++;
    if (edit == EDIT_END) {
        follow_plan.count = place;
    } else if (edit == EDIT_FINISH) {
        own->steps = LOG_SIZE + best.steps;
    } else if (edit == EDIT_ADVANCE && next < end) {
        own->steps += next->steps;
        next->steps = 0;
    } else if (edit == EDIT_POSTPONE && next < end) {
        next->steps += own->steps;
        own->steps = 0;
    } else {
        for (uint32_t who = own->agent; own < end; own++)
            own->steps = own->agent == who ? 0 : own->steps;
    }
}

static void begin_run(void)
{
    follow_plan.count = best.schedule.count;
    for (uint32_t i = 0; i < follow_plan.count; i++)
        follow_plan.segments[i] = best.schedule.segments[i];
    apply_edit(follow_plan.segments, follow_plan.count);
    follow_begin_run();
    run.log_limit = NO_LIMIT;
    run.work_limit = best.work < NO_LIMIT / 4 ? 2 * best.work + 10000 : NO_LIMIT;
}

/* Each kind of edit is tried at every place before the next kind. */
static void end_run(void)
{
    place++;
}

static bool has_edit_left(void)
{
    if (place >= best.schedule.count) {
        place = 0;
        edit++;
    }
    if (edit == EDIT_COUNT && has_improved) {
        edit = 0;
        has_improved = false;
    }
    return edit < EDIT_COUNT && best.departures > 0 && work_spent < WORK_FOR_EDITS;
}

const struct strategy *shrink_next_strategy(void)
{
    static const struct strategy editing = {begin_run, follow_loosely, end_run};
    if (!is_searching && has_edit_left())
        return &editing;
    if (!is_searching)
        work_spent = 0;
    is_searching = true;
    bool may_do_better = coverage.bounds_done < best.preemptions && !coverage.bounded_gave_up;
    return may_do_better && work_spent + best.work < WORK_FOR_SEARCH ? &search_bounded : NULL;
}
