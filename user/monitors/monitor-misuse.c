/*
 * monitor-misuse: a monitor guards its own data, but cannot make its callers keep the rules.
 *
 * The rule is acquire, use, release. The allocator knows who holds the resource, so it catches a
 * use or a release by anyone else. Look at the other two slips, which only make a thread wait for
 * ever: one that never releases, and one that acquires twice.
 *
 * Arguments: unasked, unreleased, unheld or twice (unasked).
 * Verdict: misuse or deadlock
 */
#include <pthread.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/threads.h"

enum {
    UNASKED,
    UNRELEASED,
    UNHELD,
    TWICE
};

static int slip = UNASKED;
static ts_monitor_t allocator;
static ts_condition_t released;
static pthread_t holder; /* 0 while the resource is free */

static void acquire(void)
{
    ts_monitor_enter(&allocator);
    if (holder != 0)
        ts_condition_wait(&released);
    holder = pthread_self();
    ts_monitor_leave(&allocator);
}

static void use(void)
{
    ts_monitor_enter(&allocator);
    if (holder != pthread_self())
        ts_misuse("it used the resource without acquiring it");
    printf("uses the resource\n");
    ts_monitor_leave(&allocator);
}

static void release(void)
{
    ts_monitor_enter(&allocator);
    if (holder != pthread_self())
        ts_misuse("it released the resource, which it does not hold");
    holder = 0;
    ts_condition_signal(&released);
    ts_monitor_leave(&allocator);
}

static void *careful(void *unused)
{
    acquire(), use(), release();
    return unused;
}

static void *careless(void *unused)
{
    if (slip == UNASKED)
        use();
    else if (slip == UNRELEASED)
        acquire(), use();
    else if (slip == UNHELD)
        release();
    else if (slip == TWICE)
        acquire(), acquire(), use(), release();
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, CHOICE(slip, "unasked|unreleased|unheld|twice"));
    ts_monitor_init(&allocator);
    ts_condition_init(&released, &allocator);
    start_thread(careless, 0);
    start_thread(careful, 0);
    join_threads();
    return 0;
}
