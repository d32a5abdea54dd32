/* The part of a thread that is the CPU's: what a switch must put away and bring back. */
#pragma once

#include "x86/cpu.h"

/* What switch_stacks leaves on the stack of a thread that is not running. */
struct switch_frame {
    uint32_t edi, esi, ebx, ebp, eip;
};

struct context {
    struct switch_frame *stack;
    uint64_t storage; /* the descriptor for GS */
    struct x87_state {
        uint32_t control, status, tags, rest[24]; /* as `fnsave` writes it (SDM 1, 8.1.10) */
    } x87;
};

/* Prepares a new thread, whose first switch will call `start`. */
void context_init(struct thread *thread, void (*start)(void));

/* Gives a new thread the caller's storage and x87 registers, as fork does. */
void context_copy(struct thread *thread);

/* Resets the caller's x87 registers, as exec does. */
void context_reset(void);

/* Returns when a later switch comes back to `from`, perhaps on another CPU. Interrupts are off. */
void context_switch(struct cpu *cpu, struct thread *from, struct thread *to);
