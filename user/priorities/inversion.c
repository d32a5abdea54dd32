/*
 * inversion: an urgent thread waits for a less urgent one, and two protocols that bound the wait.
 *
 * Low holds `lock` when high and medium arrive. Under `none`, high blocks and medium outranks low,
 * so high waits for all of medium's work, though the two share nothing. Under `inherit`, look for
 * the `priority` event that lends low high's priority. Under `ceiling`, low has it from the moment
 * it locks. Run it on one CPU: with a second, low and medium do not compete.
 *
 * Arguments: none, inherit or ceiling (none); medium's work in milliseconds (10).
 * Verdict: -
 */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/threads.h"
#include "support/timing.h"

enum {
    LOW = 10,
    MEDIUM = 20,
    HIGH = 30,
    MAIN = 40
};

static int protocol = PTHREAD_PRIO_NONE, milliseconds = 10;
static pthread_mutex_t lock;
static sem_t low_has_lock;
static long long high_arrived;

static void *low(void *unused)
{
    pthread_mutex_lock(&lock);
    printf("low has the lock, and needs it for 1 ms\n");
    sem_post(&low_has_lock);
    compute(1000);
    printf("low is done with the lock\n");
    pthread_mutex_unlock(&lock);
    return unused;
}

static void *medium(void *unused)
{
    printf("medium starts %d ms of work that needs no lock\n", milliseconds);
    compute(milliseconds * 1000);
    printf("medium is done\n");
    return unused;
}

static void *high(void *unused)
{
    pthread_mutex_lock(&lock);
    printf("high has the lock, and waited %lld us\n", now() - high_arrived);
    pthread_mutex_unlock(&lock);
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, CHOICE(protocol, "none|inherit|ceiling"),
                   NUMBER(milliseconds, 0, 10000));
    init_mutex(&lock, protocol, HIGH);
    sem_init(&low_has_lock, 0, 0);
    set_priority(MAIN);
    start_at_priority(low, 0, LOW);
    sem_wait(&low_has_lock);
    /* The wait counts from here: under `ceiling` high waits for the CPU, and never for the lock. */
    high_arrived = now();
    start_at_priority(high, 0, HIGH);
    start_at_priority(medium, 0, MEDIUM);
    join_threads();
    return 0;
}
