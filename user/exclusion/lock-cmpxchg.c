/*
 * lock-cmpxchg: compare-and-swap, by the instruction cmpxchg.
 *
 * cmpxchg stores only if it finds the value that it expects. So a failed try changes nothing, and
 * the lock can hold more than a bit: here, the number of its holder. It keeps no more order than
 * lock-xchg does.
 *
 * Arguments: threads (2); rounds of each thread (2).
 * Verdict: ok
 */
#include <assert.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

#define NOBODY (-1)

static int threads = 2, rounds = 2;
static int holder = NOBODY;

static void *contender(void *argument)
{
    int me = thread_number(argument);
    for (int round = 0; round < rounds; round++) {
        ts_section_request(&section);
        while (ts_cmpxchg(&holder, NOBODY, me) != NOBODY)
            ts_pause();

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        int was = ts_xchg(&holder, NOBODY);
        assert(was == me);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(threads, 1, CONTENDERS_MAX), NUMBER(rounds, 1, ROUNDS_MAX));
    start_threads(contender, threads);
    join_threads();
    print_score();
    return 0;
}
