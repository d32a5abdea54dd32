/* The pieces of a failure report, and the last line of a run. They need the scheduler lock. */
#pragma once

#include "abi/process.h"
#include "proc/thread.h"

/* Comes before a report's headline: gives the last events, unless the trace has just shown them. */
void report_begin(void);

/* Says what the thread is doing and where, and who it waits for. */
void report_thread(struct thread *thread);

/* Lists the calls in the thread's program that led to where it is. */
void report_callers(struct thread *thread);

const char *report_verdict_word(enum verdict verdict);

/* Does nothing, but gdb stops here: after a failure's report, and before anything is torn down. */
void report_to_debugger(enum verdict verdict);

/* Prints "result: WORD" and stops the machine. `status` is as `wait` gives it. */
_Noreturn void report_result(enum verdict verdict, int status);

/* The host's time limit has passed. */
_Noreturn void report_timeout(void);

/* The kernel was started wrongly. Needs no lock. */
_Noreturn void report_boot_error(const char *format, ...) PRINTF_LIKE(1);
