/*
 * banker: the banker's safety and request algorithms, step by step; `-` reads your own table.
 *
 * Each request is first worked out as on paper, and then really made. Look for the kernel's answer:
 * a `grant` with its safe sequence, or a `deny` for too few, for an unsafe state, or for a request
 * above the maximum. In the end every process takes all that it declared, and all finish.
 *
 * Arguments: - to work out a table from standard input instead (docs/exercises.md).
 * Verdict: ok
 */
#include <assert.h>
#include <errno.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/exercise.h"
#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"A", 10}, {"B", 5}, {"C", 7}};
static const int held[5][3] = {{0, 1, 0}, {2, 0, 0}, {3, 0, 2}, {2, 1, 1}, {0, 0, 2}};
static const int maximum[5][3] = {{7, 5, 3}, {3, 2, 2}, {9, 0, 2}, {2, 2, 2}, {4, 3, 3}};
static const int asks[5][3] = {[1] = {1, 0, 2}, [4] = {3, 3, 0}, [0] = {0, 2, 0}};
static const int too_much[3] = {1, 0, 0}; /* for P3 */

static void process(void)
{
    int me = process_number(), rest[3];
    ts_pool_declare(&pool, maximum[me]);
    ts_pool_request(&pool, held[me]);
    take_a_break();
    if (me == 3) /* ts_pool_request would end the run as a misuse */
        assert(ts_pool_tryrequest(&pool, too_much) == EPERM);
    else if (me != 2)
        ts_pool_request(&pool, asks[me]);
    take_a_break();
    for (int type = 0; type < 3; type++)
        rest[type] = maximum[me][type] - held[me][type] - asks[me][type];
    ts_pool_request(&pool, rest);
}

static void act_out_request(int number)
{
    enum ts_decision expected = work_out_request(look_at_pool(), number, asks[number]);
    if (expected == TS_GRANTED)
        run_to_break(number);
    else
        run_until_waiting(number);
    const struct ts_pool_state *state = look_at_pool();
    show_decision(state, number);
    assert(state->clients[number].decision == expected);
}

int main(int argc, char **argv)
{
    int table = -1;
    READ_ARGUMENTS(argc, argv, CHOICE(table, "-"));
    if (table == 0)
        return solve_exercise(TS_POLICY_BANKER);

    ts_pool_init(&pool, TS_POLICY_BANKER, 3, resources);
    for (int number = 0; number < 5; number++)
        start_process(process, number);
    show_matrices(look_at_pool());
    work_out_safety(look_at_pool());
    act_out_request(1);
    act_out_request(4);
    act_out_request(0);
    work_out_request(look_at_pool(), 3, too_much);
    run_to_break(3);
    show_matrices(look_at_pool());
    finish_processes();
    return 0;
}
