/*
 * Questions to the kernel about threads and queues. An answer is true of one moment, and other
 * threads may have changed it by the time it returns. Each gives -1 and sets errno if it fails.
 */
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <turnstile/monitor.h>
#include <turnstile/semaphores.h>

#include "abi/sync.h"

/*
 * Returns how many threads wait on `object`, and stores the first of them in `threads`, in the
 * order in which they will leave: at most `capacity`, and at most TS_QUERY_WAITERS.
 */
#define ts_waiters(object, threads, capacity)                                                      \
    __ts_waiters(&(object)->__object, __TS_KIND(object), (threads), (capacity))
int __ts_waiters(struct ts_object *object, enum ts_kind kind, pthread_t *threads, int capacity);

/* clang-format off */
#define __TS_KIND(object)                                                                          \
    _Generic((object),                                                                             \
             sem_t *: TS_KIND_PLAIN,                                                               \
             ts_monitor_t *: TS_KIND_PLAIN,                                                        \
             ts_owned_t *: TS_KIND_OWNED,                                                          \
             pthread_mutex_t *: TS_KIND_OWNED,                                                     \
             pthread_rwlock_t *: TS_KIND_OWNED,                                                    \
             pthread_cond_t *: TS_KIND_CONDITION,                                                  \
             pthread_barrier_t *: TS_KIND_CONDITION)
/* clang-format on */

/* Returns 1 if the thread is blocked or asleep, else 0. */
int ts_is_blocked(pthread_t thread);

/* Returns the priority at which the thread runs: its own, or one that it has been lent. */
int ts_effective_priority(pthread_t thread);

/* Returns the nanoseconds for which the thread has had a CPU. */
long long ts_cpu_time(pthread_t thread);
