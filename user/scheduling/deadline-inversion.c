/*
 * deadline-inversion: a task misses its deadline while the CPU has time to spare.
 *
 * Run it with --sched rm or --sched edf. `slow` holds `lock` when `fast` is released and wants it.
 * Then `medium` preempts `slow`, and `fast` waits for both: look for the `miss`. Under `inherit`,
 * `slow` borrows the urgency of `fast`, which so waits for one critical section and no more.
 *
 * Arguments: none or inherit (none).
 * Verdict: -
 */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/threads.h"
#include "support/timing.h"

#define MS TS_MILLISECOND

static int protocol = PTHREAD_PRIO_NONE;
static pthread_mutex_t lock;

static void *slow(void *unused)
{
    ts_periodic_start(1 * MS, 100 * MS, 0);
    pthread_mutex_lock(&lock);
    compute(3000);
    pthread_mutex_unlock(&lock);
    return unused;
}

static void *medium(void *unused)
{
    ts_periodic_start(3 * MS, 30 * MS, 0);
    compute(10000);
    return unused;
}

static void *fast(void *unused)
{
    ts_periodic_start(2 * MS, 8 * MS, 0);
    pthread_mutex_lock(&lock);
    compute(1000);
    pthread_mutex_unlock(&lock);
    printf("fast %s its deadline\n", ts_periodic_stop() == ETIMEDOUT ? "missed" : "met");
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, CHOICE(protocol, "none|inherit"));
    init_mutex(&lock, protocol, 0);
    start_thread(slow, 0);
    start_thread(medium, 0);
    start_thread(fast, 0);
    join_threads();
    return 0;
}
