/*
 * lock-xchg-unfair: test-and-set does not bound a thread's wait.
 *
 * This is lock-xchg, held to a promise that a fair lock keeps: each other thread enters at most
 * once while one waits. Look for a thread that releases the lock and takes it straight back.
 * Compare lock-xchg-bounded and lock-ticket.
 *
 * Arguments: threads (2); rounds of each thread (3).
 * Verdict: starvation
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 2, rounds = 3;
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
    ts_section_init(&section, threads - 1);
    start_threads(contender, threads);
    join_threads();
    print_score();
    return 0;
}
