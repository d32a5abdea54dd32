/*
 * inversion-chain: a priority passes down a chain of holders, and comes back.
 *
 * Holder i has priority 10 * (i + 1). It holds lock[i] and waits for lock[i - 1]. Look at the
 * `priority` events: each newcomer raises everybody ahead of it, down to holder 0. Then the chain
 * unwinds, and each holder drops to its own priority as it releases the lock that others want.
 *
 * Arguments: holders (3).
 * Verdict: -
 */
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/threads.h"

#define HOLDERS_MAX 8
#define PRIORITY_OF(holder) (10 * ((holder) + 1))

static int holders = 3;
static pthread_mutex_t lock[HOLDERS_MAX];
static sem_t chain_complete;

static void report(int me, const char *moment, int expected)
{
    int priority = ts_effective_priority(pthread_self());
    printf("holder %d runs at %d %s\n", me, priority, moment);
    assert(priority == expected);
}

static void *holder(void *argument)
{
    int me = thread_number(argument);
    pthread_mutex_lock(&lock[me]);
    if (me == 0) {
        sem_wait(&chain_complete);
    } else {
        pthread_mutex_lock(&lock[me - 1]);
        pthread_mutex_unlock(&lock[me - 1]);
    }
    report(me, "with its lock", PRIORITY_OF(holders - 1));
    pthread_mutex_unlock(&lock[me]);
    report(me, "without it", PRIORITY_OF(me));
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(holders, 2, HOLDERS_MAX));
    sem_init(&chain_complete, 0, 0);
    for (int i = 0; i < holders; i++) {
        init_mutex(&lock[i], PTHREAD_PRIO_INHERIT, 0);
        wait_until_blocked(start_at_priority(holder, i, PRIORITY_OF(i)));
    }
    sem_post(&chain_complete);
    join_threads();
    return 0;
}
