/* Clocks, the kernel's own figures, and its demonstration counter. */
#pragma once

#include <stdint.h>

enum clock_kind {
    CLOCK_SINCE_BOOT,
    CLOCK_OF_PROCESS, /* CPU time */
    CLOCK_OF_THREAD,
};

/* The date at boot under seed 0, in seconds since 1970: 1 January 2026. */
#define BOOT_DATE 1767225600

/*
 * `trace` adds the event "EVENT key=value ...". Unless `taken` is 0, it is a plain semaphore whose
 * unit another thread has passed on to the caller: reports will say that the caller took it last.
 */
#define TRACE_TEXT_SIZE 200 /* of an event or a failure's message, with its terminator */

struct system_info {
    uint32_t cpus, seed;
    uint32_t quantum; /* microseconds */
    uint32_t tracing; /* 0 off, 1 sync, 2 all */
    uint32_t free_frames, threads, processes;
};

/* How demo_count guards the kernel's counter while it adds 1 to it, `times` times. */
enum demo_guard {
    GUARD_NONE,
    GUARD_IRQ,
    GUARD_XCHG,
    GUARD_CMPXCHG,
    GUARD_SEMAPHORE,
};
