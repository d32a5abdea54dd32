/*
 * lock-turn: strict alternation, which stops when one thread has had enough.
 *
 * Two threads are never inside together, but there is no progress: a thread cannot enter twice
 * running, even if the other has finished. Look for a `request` after the other thread's `exit`. It
 * spins until the time is up, so give `run` a short --timeout.
 *
 * Arguments: rounds of thread 0 (1); rounds of thread 1 (2).
 * Verdict: livelock
 */
#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int rounds[2] = {1, 2};
static volatile int turn;

static void *contender(void *argument)
{
    int me = thread_number(argument), other = 1 - me;
    for (int round = 0; round < rounds[me]; round++) {
        ts_section_request(&section);
        while (turn != me)
            continue;

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        turn = other;
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(rounds[0], 0, ROUNDS_MAX), NUMBER(rounds[1], 0, ROUNDS_MAX));
    start_threads(contender, 2);
    join_threads();
    print_score();
    return 0;
}
