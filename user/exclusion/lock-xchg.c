/*
 * lock-xchg: test-and-set, by the instruction xchg.
 *
 * xchg stores true and returns what was there, in one step. Of all the threads that try, only one
 * gets false back. Look for a thread that leaves and enters again while another is still waiting:
 * the lock keeps no order. Compare lock-xchg-unfair.
 *
 * Arguments: threads (2); rounds of each thread (2).
 * Verdict: ok
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 2, rounds = 2;
static bool locked;

static void *contender(void *unused)
{
    for (int round = 0; round < rounds; round++) {
        ts_section_request(&section);
        while (ts_xchg(&locked, true))
            ts_pause();

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        ts_xchg(&locked, false);
    }
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(threads, 1, CONTENDERS_MAX), NUMBER(rounds, 1, ROUNDS_MAX));
    start_threads(contender, threads);
    join_threads();
    print_score();
    return 0;
}
