/*
 * prevent-preempt: removes the lack of preemption; a job that must wait gives up all that it holds.
 *
 * Two jobs take memory and registers in opposite orders. Look for the `preempt` as P1 begins to
 * wait, and for the one `grant` that later gives it both the old and the new. This suits only
 * resources whose state can be saved and put back.
 *
 * Verdict: ok
 */
#include <stdio.h>

#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"memory", 1}, {"registers", 1}};
static const int one_of[2][2] = {{1, 0}, {0, 1}};

static void job(void)
{
    int first = process_number() - 1;
    ts_pool_request(&pool, one_of[first]);
    take_a_break();
    ts_pool_request(&pool, one_of[1 - first]);
    take_a_break();
}

static void show(const char *moment)
{
    printf("%s:\n", moment);
    show_matrices(look_at_pool());
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_PREEMPT, 2, resources);
    printf("Taking a waiter's resources away removes the condition of no preemption.\n");
    start_process(job, 1);
    start_process(job, 2);
    show("Each has one");
    run_until_waiting(1);
    show("P1 has asked for the other");
    run_to_break(2);
    show("P2 has asked for the other");
    finish_process(2);
    wait_for_break(1);
    show("P2 has ended");
    finish_processes();
    return 0;
}
