/*
 * The algorithms of deadlock avoidance, detection and recovery, as functions of the matrices alone.
 * They know nothing of threads or locks, so the kernel, the programs and the host's tests all run
 * the same code. `i` is a process: a row of the matrices. No entry may be negative.
 */
#pragma once

#include "abi/resources.h"
#include "common/vector.h"

#define COST_OF_PRIORITY 10  /* for each level */
#define COST_OF_PROGRESS 100 /* for holding all that it will ever need */
#define COST_OF_ROLLBACK 100 /* for each so far */

/* Some of the processes, in order. */
struct sequence {
    int length;
    unsigned char process[TS_CLIENTS_MAX];
};

/* Is told each step of a scan: whether process i, which asks for `demand`, can do with `work`. */
typedef void step_observer(int i, const int *demand, const int *work, bool fits);

/* Need = Maximum - Allocation. */
void need_of(const struct ts_matrices *state, int i, int *need);

/* Moves instances from Available to process i, and back. */
void allocate(struct ts_matrices *state, int i, const int *amount);
void take_back(struct ts_matrices *state, int i, const int *amount);

/* Whether process i would stay within its maximum if it had `request` too. */
bool is_within_maximum(const struct ts_matrices *state, int i, const int *request);

/* Whether all that process i asks for ranks above all that it holds. */
bool is_in_order(const struct ts_matrices *state, int i, const int *request, const int *rank);

/* The safety algorithm. `order` gets those that are sure to finish. `observe` may be NULL. */
bool is_safe(const struct ts_matrices *state, struct sequence *order, step_observer *observe);

/* The request algorithm. It leaves the state as it was; if it grants, `order` is a safe sequence.
 */
enum ts_decision banker_decide(struct ts_matrices *state, int i, const int *request,
                               struct sequence *order, step_observer *observe);

/* The same for types of one instance each, by claim edges. For TS_CYCLE, `cycle` has it. */
enum ts_decision claims_decide(struct ts_matrices *state, int i, const int *request,
                               struct sequence *cycle);

/* A type that process i asks for, or with `claims` may yet ask for, and `holder` has. Else -1. */
int type_between(const struct ts_matrices *state, int i, int holder, bool claims);

/* Looks in the resource-allocation graph for a cycle through process i and some other. */
bool find_cycle(const struct ts_matrices *state, int i, bool claims, struct sequence *cycle);

/*
 * The detection algorithm. `order` gets those that can finish, and `deadlocked` the others, less
 * any that hold nothing: such a process may be held up by a deadlock, but is no part of it.
 */
bool is_deadlocked(const struct ts_matrices *state, struct sequence *order,
                   struct sequence *deadlocked, step_observer *observe);

/* What is lost by making process i the victim. */
int cost_of(const struct ts_matrices *state, const struct ts_client *clients, int i);

/* The one of least cost; among equals, the last. `deadlocked` must not be empty. */
int cheapest(const struct ts_matrices *state, const struct ts_client *clients,
             const struct sequence *deadlocked);
