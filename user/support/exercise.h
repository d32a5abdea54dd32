/* A student's own exercise, from standard input. */
#pragma once

#include "abi/resources.h"

/*
 * Shows the work of the banker's algorithms under TS_POLICY_BANKER, and otherwise that of
 * detection. Returns an exit status: 0 whatever the answer is, or 2 for a table that cannot be
 * read.
 */
int solve_exercise(enum ts_policy policy);
