/*
 * lock-peterson-unfenced: Peterson's lock as books print it, which an x86 can break.
 *
 * It is right if every store is seen at once. But an x86 keeps stores in a buffer for a while, and
 * lets later loads go ahead. Explore it with --memory tso, and look for a thread that reads the
 * other's flag as lowered after the other has raised it.
 *
 * Arguments: rounds of each thread (1).
 * Verdict: ok; exclusion with --memory tso
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int rounds = 1;
static volatile bool flag[2];
static volatile int turn;

static void *contender(void *argument)
{
    int me = thread_number(argument), other = 1 - me;
    for (int round = 0; round < rounds; round++) {
        flag[me] = true;
        turn = other;
        ts_section_request(&section);
        while (flag[other] && turn == other)
            continue;

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        flag[me] = false;
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(rounds, 1, ROUNDS_MAX));
    start_threads(contender, 2);
    join_threads();
    print_score();
    return 0;
}
