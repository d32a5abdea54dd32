#include "../support/threads.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <turnstile.h>
#include <unistd.h>

#define THREADS_MAX 1024
#define POLL_MICROSECONDS 100

static pthread_t started[THREADS_MAX];
static int started_count;

static void require(int error, const char *action)
{
    if (error) {
        fprintf(stderr, "cannot %s: %s\n", action, strerror(error));
        exit(1);
    }
}

static pthread_t start(thread_function *function, int number, const pthread_attr_t *attr)
{
    pthread_t thread;
    require(started_count == THREADS_MAX ? EAGAIN : 0, "start a thread");
    require(pthread_create(&thread, attr, function, (void *)(intptr_t)number), "start a thread");
    started[started_count++] = thread;
    return thread;
}

pthread_t start_thread(thread_function *function, int number)
{
    return start(function, number, NULL);
}

void start_threads(thread_function *function, int count)
{
    for (int number = 0; number < count; number++)
        start_thread(function, number);
}

pthread_t start_at_priority(thread_function *function, int number, int priority)
{
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    /* Without this, POSIX ignores the policy and the priority, and copies the creator's. */
    pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attr, SCHED_FIFO);
    require(pthread_attr_setschedparam(&attr, &(struct sched_param){priority}), "set a priority");
    pthread_t thread = start(function, number, &attr);
    pthread_attr_destroy(&attr);
    return thread;
}

void join_threads(void)
{
    for (int i = 0; i < started_count; i++)
        require(pthread_join(started[i], NULL), "join a thread");
    started_count = 0;
}

void set_priority(int priority)
{
    require(pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){priority}),
            "set a priority");
}

void init_mutex(pthread_mutex_t *mutex, int protocol, int ceiling)
{
    pthread_mutexattr_t attr;
    pthread_mutexattr_init(&attr);
    require(pthread_mutexattr_setprotocol(&attr, protocol), "set a mutex's protocol");
    if (protocol == PTHREAD_PRIO_PROTECT)
        require(pthread_mutexattr_setprioceiling(&attr, ceiling), "set a mutex's ceiling");
    require(pthread_mutex_init(mutex, &attr), "initialize a mutex");
    pthread_mutexattr_destroy(&attr);
}

void wait_until_blocked(pthread_t thread)
{
    while (ts_is_blocked(thread) == 0)
        usleep(POLL_MICROSECONDS);
}
