/*
 * A scheduling policy keeps the ready queue, and says which thread deserves a CPU and for how long.
 * The scheduler core does the rest. A file policy_NAME.c that uses SCHED_POLICY is a policy.
 *
 * All CPUs share the one queue. A running thread is not in it. Every function is called under the
 * scheduler lock, and none sees an idle thread.
 */
#pragma once

#include "proc/thread.h"

enum ready_reason {
    READY_NEW,       /* it has never run */
    READY_WOKEN,     /* it was blocked */
    READY_PREEMPTED, /* it keeps its place among its equals, and the rest of its slice */
    READY_EXPIRED,   /* it used up its slice */
    READY_YIELDED,   /* it gave up its place */
};

struct policy {
    const char *name;
    void (*init)(void); /* optional */

    /* The queue may use the thread's `queue_link` while it is in it, and `policy_data` always. */
    void (*add)(struct thread *thread, enum ready_reason reason);
    void (*remove)(struct thread *thread);

    /* The thread that should run next, which stays in the queue; NULL if that is empty. */
    struct thread *(*first)(void);

    /* Whether `a` should take the CPU from `b` at once. */
    bool (*outranks)(const struct thread *a, const struct thread *b);

    /* The length of the thread's next slice in nanoseconds, or NEVER. */
    uint64_t (*slice)(const struct thread *thread);

    /* Optional: the thread has just run for this long. Called before it is added or blocks. */
    void (*charge)(struct thread *thread, uint64_t nanoseconds);
};

#define SCHED_POLICY(name)                                                                         \
    const struct policy policy_##name __attribute__((used, aligned(4), section(".policy." #name)))

/* The slice that --quantum and --seed ask for. With a seed, each call gives another length. */
uint64_t sched_quantum(void);

/* The next of the seed's own sequence of numbers. */
uint32_t sched_random(void);
