/*
 * Hoare monitors, for the threads of one process.
 *
 * At most one thread is inside a monitor. A signal hands the monitor straight to a waiter, and the
 * signaller stands aside until that one leaves or waits again. So what was true at the signal is
 * true when the wait returns, and a wait may stand under `if`.
 *
 * Breaking a rule below ends the run with the verdict `misuse`.
 */
#pragma once

#include "abi/sync.h"

typedef struct {
    struct ts_object __object; /* the semaphore `mutex`, at which threads queue to enter */
    struct ts_object __next;   /* the semaphore on which signallers stand aside */
    int __next_count;
    int __inside; /* a thread's id, or 0 */
    int __initialized;
} ts_monitor_t;

typedef struct {
    struct ts_object __object; /* for its name */
    ts_monitor_t *__monitor;
    struct __ts_sleeper *__first;
    int __count;
    int __process; /* of its waiters */
} ts_condition_t;

void ts_monitor_init(ts_monitor_t *monitor);
void ts_condition_init(ts_condition_t *condition, ts_monitor_t *monitor);

/* These bracket each procedure of the monitor. The caller must not be inside already. */
void ts_monitor_enter(ts_monitor_t *monitor);
void ts_monitor_leave(ts_monitor_t *monitor);

/* The rest need the caller to be inside the condition's monitor. */

/* The smallest number resumes first, and the oldest among equals. A plain wait has the number 0. */
void ts_condition_wait(ts_condition_t *condition);
void ts_condition_wait_numbered(ts_condition_t *condition, int number);

/* Resumes one waiter. With none, the signal is lost. */
void ts_condition_signal(ts_condition_t *condition);

int ts_condition_waiters(ts_condition_t *condition);

/* For a monitor's own rules: ends the run with the verdict `misuse`, and this message. */
_Noreturn void ts_misuse(const char *format, ...) __attribute__((__format__(__printf__, 1, 2)));
