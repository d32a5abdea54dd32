/* This only starts the threads. What they check is in kernel_checks.c. */
#include "requests.h"
#include "support/check.h"

#define CONTENDERS 3

static void *ask_kernel(void *request)
{
    ts_kernel_compute(thread_number(request));
    return NULL;
}

static void for_each_kind(enum request request)
{
    for (int kind = 0; kind < KINDS; kind++)
        ts_kernel_compute(request + kind);
}

static void contend_for(enum kind kind)
{
    for (int i = 0; i < CONTENDERS; i++)
        start_thread(ask_kernel, CONTEND + kind);
    join_threads();
}

static void interrupts(void)
{
    for_each_kind(WATCH_INTERRUPTS);
}

static void xchg_exclusion(void)
{
    contend_for(XCHG);
}

static void cmpxchg_exclusion(void)
{
    contend_for(CMPXCHG);
}

static void one_cpu(void)
{
    contend_for(XCHG);
    contend_for(CMPXCHG);
}

static void taken_twice(void)
{
    for_each_kind(TAKE_TWICE);
}

static void not_held(void)
{
    for_each_kind(RELEASE_FREE);
    for (int kind = 0; kind < KINDS; kind++) {
        start_thread(ask_kernel, HOLD_FOR_THIEF + kind);
        ts_kernel_compute(BE_THIEF + kind);
        join_threads();
    }
}

const struct check checks[] = {
    {"interrupts", interrupts},
    {"one-cpu", one_cpu},
    {"xchg-exclusion", xchg_exclusion},
    {"cmpxchg-exclusion", cmpxchg_exclusion},
    {"taken-twice", taken_twice},
    {"not-held", not_held},
    {"storm", storm},
    {0},
};
