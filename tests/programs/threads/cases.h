/* For a program of several cases. Its arguments name those to run, and it prints each that held. */
#pragma once

#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <turnstile.h>
#include <unistd.h>

#include "support/threads.h"
#include "support/timing.h"

#define MICROSECOND 1000LL
#define MILLISECOND 1000000LL
#define SECOND 1000000000LL

struct test_case {
    const char *name;
    void (*run)(void);
};

/* clang-format off */
#define CASE(function) {#function, function}
/* clang-format on */
#define RUN_CASES(argc, argv, ...) run_cases(argc, argv, (struct test_case[]){__VA_ARGS__, {0}})

static inline int run_cases(int argc, char **argv, const struct test_case *cases)
{
    for (int i = 1; i < argc; i++) {
        const struct test_case *found = cases;
        while (found->name && strcmp(found->name, argv[i]) != 0)
            found++;
        assert(found->name);
        found->run();
        printf("held: %s\n", found->name);
    }
    return 0;
}

static inline long long nanoseconds(clockid_t clock)
{
    struct timespec time;
    assert(clock_gettime(clock, &time) == 0);
    return time.tv_sec * SECOND + time.tv_nsec;
}

/* The result lasts until the caller's next call. */
static inline const struct timespec *at(long long time)
{
    static __thread struct timespec result;
    result = (struct timespec){(time_t)(time / SECOND), (long)(time % SECOND)};
    return &result;
}

static inline const struct timespec *after(long long delay)
{
    return at(nanoseconds(CLOCK_REALTIME) + delay);
}

static inline void spin_until(long long time)
{
    while (nanoseconds(CLOCK_REALTIME) < time)
        ts_pause();
}

static inline void burn(int turns)
{
    for (volatile int turn = 0; turn < turns; turn++)
        continue;
}

static inline pthread_t spawn(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    assert(pthread_create(&thread, NULL, function, argument) == 0);
    return thread;
}

static inline pthread_t spawn_and_let_block(void *(*function)(void *), void *argument)
{
    pthread_t thread = spawn(function, argument);
    wait_until_blocked(thread);
    return thread;
}

static inline long result_of(pthread_t thread)
{
    void *value = NULL;
    assert(pthread_join(thread, &value) == 0);
    return (long)value;
}

static inline void make_mutex(pthread_mutex_t *mutex, int type, int robust)
{
    pthread_mutexattr_t attr;
    assert(pthread_mutexattr_init(&attr) == 0);
    assert(pthread_mutexattr_settype(&attr, type) == 0);
    assert(pthread_mutexattr_setrobust(&attr, robust) == 0);
    assert(pthread_mutexattr_setpshared(&attr, PTHREAD_PROCESS_SHARED) == 0);
    assert(pthread_mutex_init(mutex, &attr) == 0);
    assert(pthread_mutexattr_destroy(&attr) == 0);
}

static inline void *try_mutex(void *mutex)
{
    long error = pthread_mutex_trylock(mutex);
    if (error == 0)
        assert(pthread_mutex_unlock(mutex) == 0);
    return (void *)error;
}

/* As another thread finds it. */
static inline int is_locked(pthread_mutex_t *mutex)
{
    return result_of(spawn(try_mutex, mutex)) == EBUSY;
}
