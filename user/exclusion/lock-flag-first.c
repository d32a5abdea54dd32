/*
 * lock-flag-first: raise your own flag, then wait for the other's to drop.
 *
 * Two threads are never inside together, but there is no progress. Look for both flags going up
 * before either thread looks: then each waits for the other for ever. Compare lock-peterson, which
 * breaks the tie.
 *
 * Arguments: rounds of each thread (1).
 * Verdict: livelock
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int rounds = 1;
static volatile bool flag[2];

static void *contender(void *argument)
{
    int me = thread_number(argument), other = 1 - me;
    for (int round = 0; round < rounds; round++) {
        flag[me] = true;
        ts_section_request(&section);
        while (flag[other])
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
