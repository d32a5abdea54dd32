/*
 * prevent-release-first: removes hold and wait; a job asks only while it holds nothing.
 *
 * A job takes the drive and the file to copy, gives both back, and then takes the file and the
 * printer. Look for the `release` before each second `request`, and for the file going to the other
 * job in between: the price is that it may have changed.
 *
 * Verdict: ok
 */
#include <stdio.h>

#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"drive", 1}, {"file", 1}, {"printer", 1}};
static const int to_copy[3] = {1, 1, 0}, to_print[3] = {0, 1, 1};

static void job(void)
{
    take_a_break();
    ts_pool_request(&pool, to_copy);
    take_a_break();
    ts_pool_release(&pool, to_copy);
    ts_pool_request(&pool, to_print);
    ts_pool_release(&pool, to_print);
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_RELEASE_FIRST, 3, resources);
    printf("Asking only with empty hands removes hold and wait.\n");
    start_process(job, 1);
    start_process(job, 2);
    run_to_break(1);
    run_until_waiting(2);
    printf("P1 copies, and P2 waits to copy:\n");
    show_matrices(look_at_pool());
    run_until_waiting(1);
    printf("P2 copies, and P1 waits to print:\n");
    show_matrices(look_at_pool());
    finish_processes();
    return 0;
}
