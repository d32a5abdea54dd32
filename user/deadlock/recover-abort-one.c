/*
 * recover-abort-one: the cheapest process is ended, and detection runs again.
 *
 * P1 and P2 each hold a disk and want the printer. P3 holds the printer and wants both disks, so
 * one victim is not enough. Look for `detect`, `abort` with its cost, and the same once more.
 *
 * Arguments: the time that P3 has used (200). With 0, it is the cheapest, and the only victim.
 * Verdict: ok
 */
#include <stdio.h>

#include "support/arguments.h"
#include "support/stage.h"
#include "support/threads.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"disk", 2}, {"printer", 1}};

static struct job {
    int priority, time_used;
    int first[2], then[2];
} jobs[] = {
    [1] = {5, 40, {1, 0}, {0, 1}},
    [2] = {1, 20, {1, 0}, {0, 1}},
    [3] = {1, 200, {0, 1}, {2, 0}},
};

static void process(void)
{
    const struct job *job = &jobs[process_number()];
    set_priority(job->priority);
    ts_pool_declare(&pool, TS_VECTOR(job->first[0] + job->then[0], job->first[1] + job->then[1]));
    ts_pool_request(&pool, job->first);
    ts_pool_charge(&pool, job->time_used);
    take_a_break();
    ts_pool_request(&pool, job->then);
}

int main(int argc, char **argv)
{
    int time_used = jobs[3].time_used;
    READ_ARGUMENTS(argc, argv, NUMBER(time_used, 0, 1000000));
    jobs[3].time_used = time_used;
    ts_pool_init(&pool, TS_POLICY_ABORT_ONE, 2, resources);
    for (int number = 1; number <= 3; number++)
        start_process(process, number);
    run_until_waiting(1);
    run_until_waiting(2);
    show_matrices(look_at_pool());
    show_costs(look_at_pool());
    printf("P3 asks for both disks.\n");
    finish_processes();
    return 0;
}
