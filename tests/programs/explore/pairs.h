/* Each case has a bug, unless the second argument is `fixed`. The first names the case. */
#pragma once

#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <turnstile.h>
#include <unistd.h>

struct pair {
    const char *name;
    void (*run)(void);
};

static bool fixed;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_t started[128];
static int started_count;

/* The function may take its number, or nothing. */
static void start(void *function, int number)
{
    pthread_create(&started[started_count++], NULL, function, (void *)(intptr_t)number);
}

static void join_all(void)
{
    for (int i = 0; i < started_count; i++)
        pthread_join(started[i], NULL);
}

static void together(void *one, void *other)
{
    start(one, 0);
    start(other, 1);
    join_all();
}

static void lock_if_fixed(void)
{
    if (fixed)
        pthread_mutex_lock(&lock);
}

static void unlock_if_fixed(void)
{
    if (fixed)
        pthread_mutex_unlock(&lock);
}

#define PAIR(function)                                                                             \
    {                                                                                              \
#function, function                                                                        \
    }

#define PAIRS(...)                                                                                 \
    int main(int argc, char **argv)                                                                \
    {                                                                                              \
        static const struct pair pairs[] = {__VA_ARGS__, {0}};                                     \
        const struct pair *pair = pairs;                                                           \
        while (strcmp(pair->name, argv[1]) != 0)                                                   \
            pair++;                                                                                \
        fixed = argc > 2;                                                                          \
        pair->run();                                                                               \
        return 0;                                                                                  \
    }
