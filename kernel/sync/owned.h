/*
 * An owned semaphore records who holds each unit. That is what priority inheritance and the search
 * for deadlock need to know. A mutex is one with a single unit. A read-write lock is one of which a
 * reader takes one unit, and a writer all.
 *
 * Units go straight to a waiter, which is their holder before it even runs. Everything here needs
 * the scheduler lock.
 */
#pragma once

#include "sync/wait_queue.h"

/* The units that one thread has of one semaphore. */
struct hold {
    struct owned_semaphore *sem;
    struct thread *holder; /* NULL once it has ended, and while a mutex is free */
    struct list in_semaphore, in_thread;
    int units;
    int extra_locks;        /* of a recursive mutex */
    struct footprint taken; /* only the site is filled in while the holder lives */
};

/* What a robust semaphore makes of a holder that ends. */
enum owned_health {
    OWNED_SOUND,
    OWNED_ORPHANED,  /* the next holder is told EOWNERDEAD, and must repair it */
    OWNED_REPAIRING, /* that holder has it now */
    OWNED_BROKEN,    /* it was released without repair: ENOTRECOVERABLE from then on */
};

struct owned_semaphore {
    int units, free_units;
    struct wait_queue waiters;
    struct list holds;
    /* With one unit this is always the one hold, empty or not, so locking a mutex cannot fail. */
    struct hold only_hold;
    enum ts_protocol protocol;
    int ceiling;
    enum ts_style style;
    enum owned_health health;
    bool robust, quiet;
    /* A traced mutex, neither recursive nor robust, with no ceiling: the usual kind takes a short
     * way. */
    bool is_simple;
};

/* Makes a TS_STYLE_MUTEX with no protocol. The caller may change that before its first use. */
void owned_init(struct owned_semaphore *sem, const char *name, int units, enum ts_order order);

/* Takes `units`, which is 1 or all. Fails as wait_queue_block does, or as abi/sync.h says. */
int owned_wait(struct owned_semaphore *sem, int units, uint64_t deadline);

/* Gives back one unit, or a writer's all. EPERM unless the caller holds some. */
int owned_signal(struct owned_semaphore *sem);

/* What `thread` holds of `sem`, or NULL. */
struct hold *owned_hold_of(const struct owned_semaphore *sem, const struct thread *thread);

/* The owned semaphore that `thread` is blocked on, or NULL. */
struct owned_semaphore *owned_awaited_by(const struct thread *thread);

/* The free units; if there are none, minus the number of waiters. */
int owned_value(const struct owned_semaphore *sem);

/* Gives `sem` a hold like `model`, whose holder is `holder`, or has ended if that is NULL. */
int owned_copy_hold(struct owned_semaphore *sem, const struct hold *model, struct thread *holder);

/* The thread is ending: what it holds stays locked in its name, unless that is robust. */
void owned_abandon_all(struct thread *thread);

/* The semaphore is going away: its holds end, and its waiters fail with EINVAL. */
void owned_dissolve(struct owned_semaphore *sem);
