/* The CPUs: their descriptor tables, their start, and the requests that they make of each other. */
#pragma once

#include "x86/instructions.h"

#define CPU_MAX 8

/* SDM 3A, figure 8-2. Apart from a double fault, it only tells the CPU which stack a trap uses. */
struct task_state {
    uint32_t previous_task, kernel_esp, kernel_ss, other_rings[4];
    uint32_t cr3, eip, eflags, eax, ecx, edx, ebx, esp, ebp, esi, edi;
    uint32_t es, cs, ss, ds, fs, gs, ldt;
    uint16_t debug_trap, port_map;
};

struct cpu {
    int index;
    uint8_t apic_id;
    volatile bool online;

    /* Guarded by the scheduler lock. */
    struct thread *thread, *idle_thread;
    uint64_t charged_until; /* `thread` has been charged for the time up to here */
    uint64_t slice_end;
    uint64_t alarm; /* when the timer will next interrupt */

    const uint32_t *volatile page_directory;
    volatile uint32_t must_flush_tlb;
    uint64_t gdt[GDT_ENTRIES];
    struct task_state task;
};

extern struct cpu cpus[CPU_MAX];
extern int cpu_count;

/* The operand of `lgdt` and `lidt`. */
struct __attribute__((packed)) table_pointer {
    uint16_t limit;
    const void *base;
};

/* Gives the calling CPU its descriptor tables. */
void cpu_init(void);

/* Starts the other CPUs, one at a time. Each calls cpu_report_online when it is ready. */
void cpu_start_others(void);
void cpu_report_online(void);

/* Make a descriptor for GS, and load one on the calling CPU, whose interrupts must be off. */
uint64_t cpu_describe_storage(user_address base);
void cpu_load_storage(struct cpu *cpu, uint64_t description);

/* Makes the calling CPU translate addresses by `directory`. Interrupts must be off. */
void cpu_use_directory(struct cpu *cpu, const uint32_t *directory);

/* Returns once no CPU has an old translation from `directory` in its TLB. */
void cpu_flush_tlbs(const uint32_t *directory);

/* Halts the other CPUs. If another got there first, it halts the caller. */
void cpu_stop_others(void);

/* Carries out the last two requests. They come as NMIs, so they pass disabled interrupts. */
void cpu_handle_nmi(void);

/* Ends the emulator with `code` (docs/boot.md). Other machines just halt. */
_Noreturn void cpu_power_off(uint8_t code);
