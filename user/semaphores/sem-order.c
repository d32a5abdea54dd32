/*
 * sem-order: a semaphore at 0 makes one statement follow another.
 *
 * S2 must not run before S1. Look for `second` blocking at value -1 until `first` signals. Had the
 * signal come first, the semaphore would have kept it, and the wait would not have blocked.
 *
 * Verdict: ok
 */
#include <assert.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdio.h>

#include "support/threads.h"

static sem_t synch;
static bool s1_has_run;

static void *first(void *unused)
{
    printf("S1\n");
    s1_has_run = true;
    sem_post(&synch);
    return unused;
}

static void *second(void *unused)
{
    sem_wait(&synch);
    assert(s1_has_run);
    printf("S2\n");
    return unused;
}

int main(void)
{
    sem_init(&synch, 0, 0);
    start_thread(second, 0);
    start_thread(first, 0);
    join_threads();
    return 0;
}
