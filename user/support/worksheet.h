/* Printing a pool's state, and the algorithms' work on it, as a course does on the board. */
#pragma once

#include <turnstile/resources.h>

#include "common/allocation.h"

/* Allocation and Available, with Maximum and Need under avoidance, and otherwise Request. */
void show_matrices(const struct ts_pool_state *state);

/* The resource-allocation graph, an edge a line, and a cycle in it if there is one. */
void show_graph(const struct ts_pool_state *state);

/* Whether the kernel has client i waiting, and why. */
void show_decision(const struct ts_pool_state *state, int i);

/* What each client would cost as a victim. */
void show_costs(const struct ts_pool_state *state);

/* These run an algorithm, show each step of it, and return its answer. None changes the state. */
bool work_out_safety(const struct ts_pool_state *state);
bool work_out_deadlock(const struct ts_pool_state *state);
enum ts_decision work_out_request(struct ts_pool_state *state, int i, const int *request);
