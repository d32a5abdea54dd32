/*
 * lock-peterson: two flags and a turn make a right lock for two threads.
 *
 * A flag says that its thread wants to enter. If both do, the one that gave the turn away last
 * waits. Look at `overtaken=` in the trace: it is never above 1. The fence keeps an x86 from
 * reading the other's flag while this thread's own stores are still unseen. Compare
 * lock-peterson-unfenced.
 *
 * Arguments: rounds of each thread (2).
 * Verdict: ok
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int rounds = 2;
static volatile bool flag[2];
static volatile int turn;

static void *contender(void *argument)
{
    int me = thread_number(argument), other = 1 - me;
    for (int round = 0; round < rounds; round++) {
        flag[me] = true;
        turn = other;
        ts_fence();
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
    ts_section_init(&section, 1);
    start_threads(contender, 2);
    join_threads();
    print_score();
    return 0;
}
