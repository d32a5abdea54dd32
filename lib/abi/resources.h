/*
 * Pools of resources, as the system calls see them (docs/resources.md).
 *
 * A pool has resource types, each with some instances. A vector is one int for each type. A thread
 * of the pool's job becomes a client at its first call, and stays one until it leaves or ends.
 *
 * User headers include this file, so it names nothing outside the prefixes `ts_` and `TS_`.
 */
#pragma once

#include "abi/sync.h"

#define TS_POOLS_MAX 32 /* at one time */
#define TS_TYPES_MAX 16
#define TS_CLIENTS_MAX 64
#define TS_INSTANCES_MAX 1000000 /* of one type */
#define TS_TIME_MAX 1000000000   /* where a client's time used stops growing */

/* clang-format off */
#define TS_POLICIES(X)                                                                             \
    X(NONE, "none")                   /* a deadlock is reported */                                 \
    X(ALL_AT_ONCE, "all-at-once")     /* prevention */                                             \
    X(RELEASE_FIRST, "release-first")                                                              \
    X(PREEMPT, "preempt")                                                                          \
    X(ORDER, "order")                                                                              \
    X(CLAIMS, "claims")               /* avoidance */                                              \
    X(BANKER, "banker")                                                                            \
    X(ABORT_ALL, "abort-all")         /* detection and recovery */                                 \
    X(ABORT_ONE, "abort-one")                                                                      \
    X(ROLLBACK, "rollback")

/* What a pool makes of a call. The words are those of the trace. */
#define TS_DECISIONS(X)                                                                            \
    X(GRANTED, "granted")                                                                          \
    X(TOO_FEW, "too-few")             /* the request must wait */                                  \
    X(UNSAFE, "unsafe")                                                                            \
    X(CYCLE, "cycle")                                                                              \
    X(ABORTED, "abort")               /* its client is the victim of a deadlock */                 \
    X(ROLLED_BACK, "rollback")                                                                     \
    X(OVER_MAXIMUM, "over-maximum")   /* from here on, the call breaks a rule */                   \
    X(OVER_TOTAL, "over-total")                                                                    \
    X(ASKED_BEFORE, "asked-before")                                                                \
    X(STILL_HOLDING, "still-holding")                                                              \
    X(OUT_OF_ORDER, "out-of-order")                                                                \
    X(NOT_HELD, "not-held")
/* clang-format on */

#define TS_POLICY_CONSTANT(constant, word) TS_POLICY_##constant,
enum ts_policy {
    TS_POLICIES(TS_POLICY_CONSTANT) TS_POLICY_COUNT
};

#define TS_DECISION_CONSTANT(constant, word) TS_##constant,
enum ts_decision {
    TS_DECISIONS(TS_DECISION_CONSTANT)
};

/* Makes the words of either list into the initializer of an array. */
#define TS_WORD(constant, word) word,

/* The tables of a course: a row for each process, and a column for each type. */
struct ts_matrices {
    int processes, types;
    int available[TS_TYPES_MAX];
    int allocation[TS_CLIENTS_MAX][TS_TYPES_MAX];
    int maximum[TS_CLIENTS_MAX][TS_TYPES_MAX];
    int request[TS_CLIENTS_MAX][TS_TYPES_MAX]; /* what it waits for now */
};

struct ts_pool_description {
    char name[TS_NAME_SIZE];
    enum ts_policy policy;
    int types;
    int total[TS_TYPES_MAX], rank[TS_TYPES_MAX];
    char type_name[TS_TYPES_MAX][TS_NAME_SIZE];
};

struct ts_client {
    int thread;
    char name[TS_NAME_SIZE];   /* with its "#id" */
    enum ts_decision decision; /* why it waits, or TS_GRANTED if it does not */
    int grants, preemptions, rollbacks;
    int priority, time_used;
};

/* The answer to pool_query. Row i of each matrix is clients[i], and they are in order of arrival.
 */
struct ts_pool_state {
    struct ts_pool_description description;
    struct ts_matrices matrices;
    struct ts_client clients[TS_CLIENTS_MAX];
};
