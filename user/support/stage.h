/*
 * Acting out a state of a pool. The "processes" of a course's examples are threads named P0, P1 and
 * so on. Each runs from one take_a_break to the next when `main` says, so the order of events is
 * the same under every schedule.
 */
#pragma once

#include <stdbool.h>
#include <turnstile.h>

typedef void process_function(void);

/* The pool that the processes use. `main` initializes it. */
extern ts_pool_t pool;

/* For a process: its own number, and a wait until `main` lets it go on. */
int process_number(void);
void take_a_break(void);

/* The rest are for `main`. */

/* Starts process `number`, and returns when it has reached its first break. */
void start_process(process_function *function, int number);

/* Lets the process go on, and returns when it has reached its next break. */
void run_to_break(int number);

/* Lets the process go on, and returns when the kernel says that it waits in the pool. */
void run_until_waiting(int number);

/* Lets the process go on, and does not wait for it. */
void let_go(int number);

/* Returns when a process that was on its way has reached a break. */
void wait_for_break(int number);

/* Lets the process run to its end, through any breaks. Returns false if it was aborted instead. */
bool finish_process(int number);

/* The same for all that are left, in whatever order the pool allows. Says how each ended. */
void finish_processes(void);

/* The pool's state as the kernel has it now. The next call overwrites it. */
struct ts_pool_state *look_at_pool(void);

/* Which row of the state's matrices is process `number`. */
int row_of(const struct ts_pool_state *state, int number);
