/*
 * lock-swap: the same lock in its swap form, with a key for each thread.
 *
 * There is only one false among the lock and all the keys, and a swap moves it without copying it.
 * The thread that has it in its key is the one inside. The trace is that of lock-xchg.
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

static void swap(bool *shared, bool *own)
{
    *own = ts_xchg(shared, *own);
}

static void *contender(void *unused)
{
    for (int round = 0; round < rounds; round++) {
        ts_section_request(&section);
        bool key = true;
        while (key)
            swap(&locked, &key);

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        swap(&locked, &key);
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
