/*
 * What the labs' check programs share. A lab's checks.c defines `checks`, and `main` is here.
 * Times are microseconds of the guest's clock.
 */
#pragma once

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <turnstile.h>
#include <unistd.h>

#include "support/threads.h"
#include "support/timing.h"

#define MILLISECOND 1000LL
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* By the names in lab.ini. An empty entry ends the list. */
extern const struct check {
    const char *name;
    void (*run)(void);
} checks[];

/* Fails the check unless the condition holds. The rest says what happened, as for printf. */
#define EXPECT(condition, ...) ((condition) ? (void)0 : (complain(__VA_ARGS__), abort()))
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A time as `now` gives it, for the timed calls of POSIX. It lasts until the caller's next call. */
const struct timespec *at(long long time);

void sleep_till(long long time);

/* Sleeps until the other threads have done what they can. */
void settle(void);

/* Takes about 6 instructions a turn, and makes no system call. */
void burn(int turns);

/* A number below `limit`, from a sequence that `state` and the run's seed decide. */
unsigned draw(unsigned *state, unsigned limit);

/* As start_at_priority. The letter is the thread's argument, and its name in a trace. */
pthread_t start_letter(void *(*function)(void *), char letter, int priority);

/* A record of the order in which things happened, one letter each. */
void note(char letter);
const char *notes(void);
#define EXPECT_NOTES(wanted, what)                                                                 \
    EXPECT(strcmp(notes(), wanted) == 0, "%s: the order was \"%s\", not \"%s\"", what, notes(),    \
           wanted)
void forget_notes(void);

/*
 * A check for any part of the kernel: threads lock, wait, time out, sleep, yield and change each
 * other's priorities at random. None may be lost, and the counts must come out right.
 */
void storm(void);

/* A time for which one thread had the CPU, and no other thread in `compete` had it. */
struct stretch {
    int thread;
    long long start, end;
};

extern struct stretch stretches[];
extern int stretch_count;

/* Keeps the CPU busy until `end`, and records the caller's stretches. For one CPU only. */
void compete(int thread, long long end);

/* How long the thread's stretches lasted between the two times. */
long long time_run(int thread, long long from, long long to);
