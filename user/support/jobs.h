/* Running the shell's pipelines. Each is a job of the kernel's, with one verdict (abi/process.h).
 */
#pragma once

#include "support/command_line.h"

/* The level at which a job is traced while the shell waits for it: 0 off, 1 sync, 2 all. */
extern unsigned trace_level;

/* Returns false unless this process was booted as a supervisor. */
bool become_supervisor(void);

/* Waits for it, unless it is for the background. */
void run_job(const struct pipeline *pipeline);

/* Reports the background jobs that have ended. With `patiently`, it waits until all have. */
void collect_jobs(bool patiently);
