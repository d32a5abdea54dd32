/*
 * recover-abort-all: a deadlock is broken by ending every process in it.
 *
 * P1, P2 and P3 wait in a circle. P4 waits behind them, but holds nothing and is no part of it.
 * Look for three `abort` events, and for the `grant` to P4 from what they held. All their work is
 * lost.
 *
 * Verdict: ok
 */
#include <stdio.h>

#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"R1", 1}, {"R2", 1}, {"R3", 1}};
static const int one_of[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

static void in_the_circle(void)
{
    int me = process_number();
    ts_pool_request(&pool, one_of[me - 1]);
    take_a_break();
    ts_pool_request(&pool, one_of[me % 3]);
}

static void bystander(void)
{
    take_a_break();
    ts_pool_request(&pool, one_of[0]);
    take_a_break();
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_ABORT_ALL, 3, resources);
    for (int number = 1; number <= 3; number++)
        start_process(in_the_circle, number);
    start_process(bystander, 4);
    run_until_waiting(1);
    run_until_waiting(2);
    run_until_waiting(4);
    show_matrices(look_at_pool());

    printf("P3 asks for R1, and closes the circle:\n");
    let_go(3);
    wait_for_break(4);
    show_matrices(look_at_pool());
    finish_processes();
    return 0;
}
