/*
 * graph-acyclic: a resource-allocation graph with no cycle has no deadlock.
 *
 * P1 waits for P2, which waits for P3, which waits for nobody. Look for the `detect` that the
 * kernel runs at each wait, and for the grants that pass back along the chain once P3 has ended.
 *
 * Verdict: ok
 */
#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"R1", 1}, {"R2", 2}, {"R3", 1}, {"R4", 3}};

static void p1(void)
{
    ts_pool_request(&pool, TS_VECTOR(0, 1, 0, 0));
    take_a_break();
    ts_pool_request(&pool, TS_VECTOR(1, 0, 0, 0));
}

static void p2(void)
{
    ts_pool_request(&pool, TS_VECTOR(1, 1, 0, 0));
    take_a_break();
    ts_pool_request(&pool, TS_VECTOR(0, 0, 1, 0));
}

static void p3(void)
{
    ts_pool_request(&pool, TS_VECTOR(0, 0, 1, 0));
    take_a_break();
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_NONE, 4, resources);
    start_process(p1, 1);
    start_process(p2, 2);
    start_process(p3, 3);
    run_until_waiting(1);
    run_until_waiting(2);
    show_graph(look_at_pool());
    work_out_deadlock(look_at_pool());
    finish_processes();
    return 0;
}
