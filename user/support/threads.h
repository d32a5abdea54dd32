/* Starting and joining a program's threads, from `main`. A failure ends the program. */
#pragma once

#include <pthread.h>
#include <stdint.h>

typedef void *thread_function(void *argument);

/* The number that a thread was started with, from its function's argument. */
static inline int thread_number(void *argument)
{
    return (int)(intptr_t)argument;
}

pthread_t start_thread(thread_function *function, int number);

/* Starts `count` threads, numbered from 0. */
void start_threads(thread_function *function, int count);

/* Starts a thread under SCHED_FIFO. */
pthread_t start_at_priority(thread_function *function, int number, int priority);

/* Waits for all the threads started so far. */
void join_threads(void);

/* Puts the caller under SCHED_FIFO. */
void set_priority(int priority);

/* `protocol` is a PTHREAD_PRIO_*. The ceiling counts under PTHREAD_PRIO_PROTECT only. */
void init_mutex(pthread_mutex_t *mutex, int protocol, int ceiling);

/* Returns once `thread` is blocked or asleep. It polls, and sleeps to let any priority run. */
void wait_until_blocked(pthread_t thread);
