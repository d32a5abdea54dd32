/*
 * lock-check-first: wait for the other's flag to drop, then raise your own.
 *
 * Between a thread's look and the raising of its flag, nothing shows that it is on its way in. Look
 * for both threads reading a lowered flag. Compare lock-flag-first, which swaps the two steps.
 *
 * Arguments: rounds of each thread (1).
 * Verdict: exclusion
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
        ts_section_request(&section);
        while (flag[other])
            continue;
        flag[me] = true;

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
