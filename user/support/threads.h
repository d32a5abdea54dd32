/* Starting and joining a program's threads, from `main`. A failure ends the program. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* The number that a thread was started with, from its function's argument. */
static inline int thread_number(void *argument)
{
    return (int)(intptr_t)argument;
}

/* These four are macros, so that the trace gives the line of the program and not of this file. */

/* Both return the new thread. The second puts it under SCHED_FIFO. */
#define start_thread(function, number) START_WITH(NULL, function, number)
#define start_at_priority(function, number, priority)                                              \
    START_WITH(fifo_attributes(priority), function, number)

/* Starts `count` threads, numbered from 0. */
#define start_threads(function, count)                                                             \
    for (int each_number = 0; each_number < (count); each_number++)                                \
    start_thread(function, each_number)

/* Waits for all the threads started so far. */
#define join_threads()                                                                             \
    for (pthread_t each_thread; take_started(&each_thread);)                                       \
    pthread_join(each_thread, NULL)

/* Puts the caller under SCHED_FIFO. */
void set_priority(int priority);

/* `protocol` is a PTHREAD_PRIO_*. The ceiling counts under PTHREAD_PRIO_PROTECT only. */
void init_mutex(pthread_mutex_t *mutex, int protocol, int ceiling);

/* Returns once `thread` is blocked or asleep. It polls, and sleeps to let any priority run. */
void wait_until_blocked(pthread_t thread);

/* The macros' own parts. */

#define START_WITH(attr, function, number)                                                         \
    note_started(pthread_create(next_to_start(), (attr), (function), (void *)(intptr_t)(number)))

const pthread_attr_t *fifo_attributes(int priority);
pthread_t *next_to_start(void);
pthread_t note_started(int error);
bool take_started(pthread_t *thread);
