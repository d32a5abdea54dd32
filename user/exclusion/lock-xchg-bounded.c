/*
 * lock-xchg-bounded: test-and-set, made fair by handing the lock round the circle.
 *
 * A thread that leaves looks for the next waiter after itself, and lets that one in without ever
 * freeing the lock. Only if nobody waits is the lock set free. Look at `overtaken=`: with n threads
 * it stays below n.
 *
 * Arguments: threads (2); rounds of each thread (2).
 * Verdict: ok
 */
#include <stdatomic.h>
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 2, rounds = 2;
static bool locked;
static atomic_bool waiting[CONTENDERS_MAX];

static void *contender(void *argument)
{
    int me = thread_number(argument);
    for (int round = 0; round < rounds; round++) {
        waiting[me] = true;
        ts_section_request(&section);
        while (waiting[me] && ts_xchg(&locked, true))
            ts_pause();
        waiting[me] = false;

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        int next = (me + 1) % threads;
        while (next != me && !waiting[next])
            next = (next + 1) % threads;
        if (next == me)
            ts_xchg(&locked, false);
        else
            waiting[next] = false;
    }
    return NULL;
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
