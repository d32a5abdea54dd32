/*
 * graph-deadlock: one more request closes a cycle that nobody outside it can break.
 *
 * This is graph-acyclic, and then P3 asks for R2, whose two instances are with P1 and P2. Look for
 * `detect` turning from `finish` to `deadlocked`, and follow the cycle in the report.
 *
 * Verdict: deadlock
 */
#include <stdio.h>

#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"R1", 1}, {"R2", 2}, {"R3", 1}, {"R4", 3}};
static const int R1[4] = {1, 0, 0, 0}, R2[4] = {0, 1, 0, 0}, R3[4] = {0, 0, 1, 0};

static void p1(void)
{
    ts_pool_request(&pool, R2);
    take_a_break();
    ts_pool_request(&pool, R1);
}

static void p2(void)
{
    ts_pool_request(&pool, R1);
    ts_pool_request(&pool, R2);
    take_a_break();
    ts_pool_request(&pool, R3);
}

static void p3(void)
{
    ts_pool_request(&pool, R3);
    take_a_break();
    ts_pool_request(&pool, R2);
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_NONE, 4, resources);
    start_process(p1, 1);
    start_process(p2, 2);
    start_process(p3, 3);
    run_until_waiting(1);
    run_until_waiting(2);

    /* The kernel ends the run as the cycle closes, so its last edge is drawn in beforehand. */
    struct ts_pool_state *state = look_at_pool();
    vector_copy(state->matrices.request[row_of(state, 3)], R2, 4);
    printf("With the request that P3 is about to make:\n");
    show_graph(state);
    work_out_deadlock(state);
    finish_processes();
    return 0;
}
