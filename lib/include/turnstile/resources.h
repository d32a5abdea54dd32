/*
 * The kernel's resource manager. docs/resources.md is the reference.
 *
 * A pool has resource types with some instances each, and one policy on deadlock. Its clients are
 * threads, of any process that has a copy of the ts_pool_t. One that ends returns what it held.
 * A call that breaks a rule of the pool ends the run as a misuse, unless it is a try.
 */
#pragma once

#include <pthread.h>

#include "abi/resources.h"

typedef struct {
    int __id;
} ts_pool_t;

struct ts_resource {
    const char *name;
    int instances;
};

/* A vector has an int for each type, in order. Those that this leaves out are 0. */
#define TS_VECTOR(...) ((const int[TS_TYPES_MAX]){__VA_ARGS__})

int ts_pool_init(ts_pool_t *pool, enum ts_policy policy, int types,
                 const struct ts_resource *resources);

/* A pool under TS_POLICY_ORDER with these ranks. Without them, a type's rank is its position. */
int ts_pool_init_ranked(ts_pool_t *pool, int types, const struct ts_resource *resources,
                        const int *ranks);

int ts_pool_destroy(ts_pool_t *pool);

/* The most that the caller will ever hold at once. Avoidance needs it before the first request. */
int ts_pool_declare(ts_pool_t *pool, const int *maximum);

/*
 * Waits until the caller can have all of `amount`. If it is made the victim of a deadlock, it loses
 * all that it holds: a rollback returns EDEADLK, and an abort ends the thread as if it had been
 * cancelled, or kills the process if this is its main thread.
 */
int ts_pool_request(ts_pool_t *pool, const int *amount);

/* Gives EBUSY if the request would have to wait, and EPERM if it breaks a rule. */
int ts_pool_tryrequest(ts_pool_t *pool, const int *amount);

int ts_pool_release(ts_pool_t *pool, const int *amount);

/* The caller's job is done: it returns all that it holds, and the pool forgets it. */
int ts_pool_leave(ts_pool_t *pool);

/* Adds to the time that the caller has used, which makes it a dearer victim. */
int ts_pool_charge(ts_pool_t *pool, int time);

/* Copies the kernel's matrices, as they are at one moment. */
int ts_pool_query(ts_pool_t *pool, struct ts_pool_state *state);

/* Blocks until `thread` waits in the pool, for a program that acts out a given state. */
int ts_pool_await(ts_pool_t *pool, pthread_t thread);
