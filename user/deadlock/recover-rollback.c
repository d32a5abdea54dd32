/*
 * recover-rollback: the victim loses its resources and starts again, dearer each time.
 *
 * P1 is a small job that deadlocks with one large job after another, each of them P2. It is the
 * cheaper victim, and would be for ever, if rollbacks did not count. Look for `cost` rising from
 * one `rollback` to the next, until the victim is the large job.
 *
 * Arguments: the time that a large job has used (250).
 * Verdict: ok
 */
#include <errno.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/stage.h"
#include "support/worksheet.h"

enum {
    SMALL = 1,
    LARGE
};

static const struct ts_resource resources[] = {{"tape", 1}, {"printer", 1}};
static const int tape[2] = {1, 0}, printer[2] = {0, 1};
static int large_time = 250;
static bool small_is_done;

static void run_job(const int *first, const int *second, int time)
{
    do {
        ts_pool_request(&pool, first);
        ts_pool_charge(&pool, time);
        take_a_break();
    } while (ts_pool_request(&pool, second) == EDEADLK);
}

static void small_job(void)
{
    run_job(tape, printer, 10);
    small_is_done = true;
    ts_pool_leave(&pool);
    take_a_break();
}

static void large_job(void)
{
    run_job(printer, tape, large_time);
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(large_time, 0, 10000));
    ts_pool_init(&pool, TS_POLICY_ROLLBACK, 2, resources);
    start_process(small_job, SMALL);
    while (!small_is_done) {
        start_process(large_job, LARGE);
        run_until_waiting(SMALL);
        show_matrices(look_at_pool());
        show_costs(look_at_pool());
        finish_process(LARGE);
        wait_for_break(SMALL);
        printf("P2 asks for the tape, and P%d is rolled back\n", small_is_done ? LARGE : SMALL);
    }
    finish_processes();
    return 0;
}
