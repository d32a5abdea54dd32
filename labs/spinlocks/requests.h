/* What checks.c asks of kernel_checks.c: one of these, plus one of the kinds of lock. */
#pragma once

enum kind {
    XCHG,
    CMPXCHG,
    KINDS,
};

enum request {
    WATCH_INTERRUPTS = 0 * KINDS,
    CONTEND = 1 * KINDS,
    TAKE_TWICE = 2 * KINDS,
    RELEASE_FREE = 3 * KINDS,
    HOLD_FOR_THIEF = 4 * KINDS,
    BE_THIEF = 5 * KINDS,
};
