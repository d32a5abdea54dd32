/*
 * lock-flag: wait while a flag is set, then set it; two can slip through.
 *
 * The test and the set are two steps. Look for both threads reading `locked` as false before either
 * has written it. Compare lock-xchg, which makes the two one step.
 *
 * Arguments: threads (2); rounds of each thread (1).
 * Verdict: exclusion
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 2, rounds = 1;
static volatile bool locked;

static void *contender(void *unused)
{
    for (int round = 0; round < rounds; round++) {
        ts_section_request(&section);
        while (locked)
            continue;
        locked = true;

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        locked = false;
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
