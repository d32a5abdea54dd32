/*
 * kernel-race: system calls race on a counter inside the kernel, under five kinds of guard.
 *
 * Each thread asks the kernel to add to one counter. With `none`, a thread that is preempted
 * between the load and the store wipes out what the others add meanwhile; --preempt off cures that,
 * but on one CPU only. So does `irq`, which disables interrupts: try both with --cpus 2. The
 * spinlocks, `xchg` and `cmpxchg`, and the `semaphore` lose nothing on any number of CPUs.
 *
 * Arguments: none, irq, xchg, cmpxchg or semaphore (none); threads (2); updates by each (25).
 * Verdict: -
 */
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/threads.h"

static int guard = TS_GUARD_NONE, threads = 2, updates = 25;

static void *adder(void *unused)
{
    ts_kernel_count(guard, updates);
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, CHOICE(guard, "none|irq|xchg|cmpxchg|semaphore"),
                   NUMBER(threads, 1, 16), NUMBER(updates, 1, 10000));
    int before = ts_kernel_count(guard, 0);
    start_threads(adder, threads);
    join_threads();
    int counted = ts_kernel_count(guard, 0) - before;
    printf("updates made: %d, counted: %d, lost: %d\n", threads * updates, counted,
           threads * updates - counted);
    return 0;
}
