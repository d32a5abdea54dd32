/*
 * graph-cycle: with several instances of a type, a cycle need not be a deadlock.
 *
 * P1 and P3 each hold what the other wants. But P2 and P4 hold the other instances and wait for
 * nothing. Look for the `grant` that breaks the cycle when one of them ends.
 *
 * Verdict: ok
 */
#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"R1", 2}, {"R2", 2}};
static const int R1[2] = {1, 0}, R2[2] = {0, 1};

static void process(void)
{
    int me = process_number();
    ts_pool_request(&pool, me == 2 || me == 3 ? R1 : R2);
    take_a_break();
    if (me == 1 || me == 3)
        ts_pool_request(&pool, me == 1 ? R1 : R2);
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_NONE, 2, resources);
    for (int number = 1; number <= 4; number++)
        start_process(process, number);
    run_until_waiting(1);
    run_until_waiting(3);
    show_graph(look_at_pool());
    work_out_deadlock(look_at_pool());
    finish_processes();
    return 0;
}
