/*
 * sem-deadlock: two threads take two semaphores in opposite orders.
 *
 * Most runs end well, since one thread is done before the other starts. Look for the run in which
 * each has taken its first semaphore: then each waits for a signal that only the other could give.
 *
 * Verdict: deadlock
 */
#include <semaphore.h>
#include <stdio.h>

#include "support/threads.h"

static sem_t S, Q;

static void *p0(void *unused)
{
    sem_wait(&S);
    sem_wait(&Q);
    printf("P0 has both\n");
    sem_post(&S);
    sem_post(&Q);
    return unused;
}

static void *p1(void *unused)
{
    sem_wait(&Q);
    sem_wait(&S);
    printf("P1 has both\n");
    sem_post(&Q);
    sem_post(&S);
    return unused;
}

int main(void)
{
    sem_init(&S, 0, 1);
    sem_init(&Q, 0, 1);
    start_thread(p0, 0);
    start_thread(p1, 0);
    join_threads();
    return 0;
}
