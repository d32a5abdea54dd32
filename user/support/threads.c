#include "support/threads.h"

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

const pthread_attr_t *fifo_attributes(int priority)
{
    static pthread_attr_t attr;
    pthread_attr_init(&attr);
    /* Without this, POSIX ignores the policy and the priority, and copies the creator's. */
    pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attr, SCHED_FIFO);
    require(pthread_attr_setschedparam(&attr, &(struct sched_param){priority}), "set a priority");
    return &attr;
}

pthread_t *next_to_start(void)
{
    require(started_count == THREADS_MAX ? EAGAIN : 0, "start a thread");
    return &started[started_count];
}

pthread_t note_started(int error)
{
    require(error, "start a thread");
    return started[started_count++];
}

/* Newest first: it tends to end last, so `main` wakes seldom and stays out of the trace. */
bool take_started(pthread_t *thread)
{
    if (started_count == 0)
        return false;
    *thread = started[--started_count];
    return true;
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
