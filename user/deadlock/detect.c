/*
 * detect: the detection algorithm for several instances, step by step; `-` reads your own table.
 *
 * Nothing is free and three processes wait, yet there is no deadlock: the program goes on to finish
 * them in another order than the one that the scan finds. With `more`, P2 asks for one more C. Look
 * for `deadlocked=`, which leaves out P0.
 *
 * Arguments: more; or - to work out a table from standard input instead (docs/exercises.md).
 * Verdict: ok; deadlock with `more`
 */
#include <stdio.h>

#include "support/arguments.h"
#include "support/exercise.h"
#include "support/stage.h"
#include "support/worksheet.h"

enum {
    EXAMPLE = -1,
    MORE,
    OWN_TABLE
};

static const struct ts_resource resources[] = {{"A", 7}, {"B", 2}, {"C", 6}};
static const int held[5][3] = {{0, 1, 0}, {2, 0, 0}, {3, 0, 3}, {2, 1, 1}, {0, 0, 2}};
static int wants[5][3] = {{0, 0, 0}, {2, 0, 2}, {0, 0, 0}, {1, 0, 0}, {0, 0, 2}};

static void process(void)
{
    int me = process_number();
    ts_pool_request(&pool, held[me]);
    take_a_break();
    if (vector_sum(wants[me], 3) > 0)
        ts_pool_request(&pool, wants[me]);
    take_a_break();
}

static void ask_for_more(void)
{
    /* The kernel ends the run as the deadlock closes, so the work is shown beforehand. */
    struct ts_pool_state *state = look_at_pool();
    wants[2][2] = state->matrices.request[2][2] = 1;
    printf("With the request that P2 is about to make:\n");
    show_matrices(state);
    work_out_deadlock(state);
    run_until_waiting(2);
}

int main(int argc, char **argv)
{
    int table = EXAMPLE;
    READ_ARGUMENTS(argc, argv, CHOICE(table, "more|-"));
    if (table == OWN_TABLE)
        return solve_exercise(TS_POLICY_NONE);

    ts_pool_init(&pool, TS_POLICY_NONE, 3, resources);
    for (int number = 0; number < 5; number++)
        start_process(process, number);
    for (int number = 0; number < 5; number++)
        if (vector_sum(wants[number], 3) > 0)
            run_until_waiting(number);
    show_matrices(look_at_pool());
    work_out_deadlock(look_at_pool());
    if (table == MORE)
        ask_for_more();

    static const int another_order[] = {0, 2, 3, 1, 4};
    printf("they have finished, in the order");
    for (int place = 0; place < 5; place++)
        if (finish_process(another_order[place]))
            printf(" P%d", another_order[place]);
    printf("\n");
    return 0;
}
