/*
 * sem-spin: a semaphore that spins beside one that blocks, and the CPU time that each burns.
 *
 * One thread waits on each, and `main` signals both after a sleep. Look at what is missing from the
 * trace: the spinner never blocks, so the kernel keeps giving it the CPU, all of which it spends on
 * asking again.
 *
 * Arguments: the wait in milliseconds (5).
 * Verdict: -
 */
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <turnstile.h>
#include <unistd.h>

#include "support/arguments.h"
#include "support/threads.h"

static int milliseconds = 5;
static atomic_int spinning;
static sem_t blocking;

/* The test and the decrement must be one step, or two threads could take the same unit. */
static void spin_wait(atomic_int *value)
{
    int seen;
    do
        seen = *value;
    while (seen <= 0 || !atomic_compare_exchange_strong(value, &seen, seen - 1));
}

static void spin_signal(atomic_int *value)
{
    atomic_fetch_add(value, 1);
}

static void *spinner(void *unused)
{
    spin_wait(&spinning);
    printf("spinning burned %lld us of CPU time\n", ts_cpu_time(pthread_self()) / 1000);
    return unused;
}

static void *blocker(void *unused)
{
    sem_wait(&blocking);
    printf("blocking burned %lld us of CPU time\n", ts_cpu_time(pthread_self()) / 1000);
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(milliseconds, 0, 10000));
    sem_init(&blocking, 0, 0);
    start_thread(blocker, 0);
    start_thread(spinner, 0);
    usleep(milliseconds * 1000);
    sem_post(&blocking);
    spin_signal(&spinning);
    join_threads();
    return 0;
}
