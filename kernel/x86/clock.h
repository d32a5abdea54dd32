/* Time: nanoseconds since boot, in 64 bits, read from the time-stamp counter. */
#pragma once

#include "x86/cpu.h"

#define MICROSECOND 1000ull
#define MILLISECOND 1000000ull
#define SECOND 1000000000ull
#define NEVER UINT64_MAX

void clock_init(void);

/* Counts from now. Until this is called, differences of times are all that mean anything. */
void clock_set_zero(void);

uint64_t clock_now(void);

/* The time at which read_time_stamp gave `stamp`. */
uint64_t clock_time_of(uint64_t stamp);

/* Makes the calling CPU's timer interrupt at `time` or before. Interrupts must be off. */
void clock_interrupt_by(struct cpu *cpu, uint64_t time);

/*
 * When QEMU counts instructions, it runs one CPU until that CPU pauses or any timer falls due. To
 * make busy CPUs interleave finely, the PIT then ticks, though it interrupts nobody. It must stop
 * when they are not needed, or idle time could not be skipped. Needs the scheduler lock.
 */
void clock_take_turns(bool several_are_busy);
