#include "x86/cpu.h"

#include "mm/paging.h"
#include "proc/thread.h"
#include "sync/irq.h"
#include "trace/panic.h"
#include "x86/apic.h"
#include "x86/clock.h"

#define DEBUG_EXIT_PORT 0xf4

/* The access byte and flags of a descriptor (SDM 3A, 3.4.5 and 8.2.2). */
#define SEGMENT_CODE 0xc09a
#define SEGMENT_DATA 0xc092
#define SEGMENT_TASK 0x0089
#define SEGMENT_RING_3 0x0060
#define WHOLE_MEMORY 0xfffff

struct cpu cpus[CPU_MAX];
int cpu_count = 1;

static volatile uint32_t stopping;

/* The double fault has its own task and stack, since a full stack is what usually causes it. */
static struct task_state double_fault_task;
static struct thread_slot double_fault_slot;

static uint64_t descriptor(uint32_t base, uint32_t limit, uint32_t type)
{
    uint32_t low = base << 16 | (limit & 0xffff);
    uint32_t high = (base & 0xff000000) | (limit & 0xf0000) | type << 8 | (base >> 16 & 0xff);
    return (uint64_t)high << 32 | low;
}

static uint64_t task_descriptor(struct task_state *task)
{
    task->port_map = sizeof *task; /* past the limit, so ring 3 may use no port */
    return descriptor((uintptr_t)task, sizeof *task - 1, SEGMENT_TASK);
}

static _Noreturn void handle_double_fault(void)
{
    struct table_pointer gdt;
    __asm__ volatile("sgdt %0" : "=m"(gdt));
    struct cpu *cpu = container_of(gdt.base, struct cpu, gdt);
    current_thread()->cpu = cpu;
    current_thread()->name = cpu->thread->name;
    panic_at(cpu->task.eip, cpu->task.ebp, "double fault: the kernel stack probably overflowed");
}

static void prepare_double_fault_task(void)
{
    double_fault_task = (struct task_state){
        .cr3 = (uintptr_t)kernel_directory,
        .eip = (uintptr_t)handle_double_fault,
        .eflags = EFLAGS_ALWAYS,
        .esp = (uintptr_t)&double_fault_slot.user_frame,
        .cs = KERNEL_CODE,
        .ss = KERNEL_DATA,
        .ds = KERNEL_DATA,
        .es = KERNEL_DATA,
    };
}

void cpu_init(void)
{
    struct cpu *cpu = current_thread()->cpu;
    if (cpu->index == 0)
        prepare_double_fault_task();
    cpu->task.kernel_ss = KERNEL_DATA;
    cpu->gdt[KERNEL_CODE / 8] = descriptor(0, WHOLE_MEMORY, SEGMENT_CODE);
    cpu->gdt[KERNEL_DATA / 8] = descriptor(0, WHOLE_MEMORY, SEGMENT_DATA);
    cpu->gdt[USER_CODE / 8] = descriptor(0, WHOLE_MEMORY, SEGMENT_CODE | SEGMENT_RING_3);
    cpu->gdt[USER_DATA / 8] = descriptor(0, WHOLE_MEMORY, SEGMENT_DATA | SEGMENT_RING_3);
    cpu->gdt[CPU_TASK / 8] = task_descriptor(&cpu->task);
    cpu->gdt[DOUBLE_FAULT_TASK / 8] = task_descriptor(&double_fault_task);

    struct table_pointer gdt = {sizeof cpu->gdt - 1, cpu->gdt};
    __asm__ volatile("lgdt %0; ljmp %1, $1f; 1:" : : "m"(gdt), "i"(KERNEL_CODE) : "memory");
    __asm__ volatile("mov %0, %%ss" : : "r"(KERNEL_DATA));
    /* As after a trap. A return to ring 3 would clear these if they held a kernel segment. */
    __asm__ volatile("mov %0, %%ds; mov %0, %%es" : : "r"(USER_DATA));
    __asm__ volatile("mov %0, %%fs" : : "r"(0));
    __asm__ volatile("ltr %w0" : : "r"(CPU_TASK));
    trap_load_table();
}

void cpu_start_others(void)
{
    extern const char trampoline_start[], trampoline_end[];
    memcpy((void *)TRAMPOLINE, trampoline_start, trampoline_end - trampoline_start);

    cpu_report_online();
    for (struct cpu *cpu = cpus + 1; cpu < cpus + cpu_count; cpu++) {
        boot_stack_top = thread_user_frame(cpu->idle_thread);
        apic_send(cpu, APIC_INIT);
        /* A CPU that has already started ignores the message (SDM 3A, 9.4.4). */
        while (!cpu->online) {
            apic_send(cpu, APIC_START_UP | TRAMPOLINE / PAGE_SIZE);
            uint64_t again = clock_now() + MILLISECOND;
            while (!cpu->online && clock_now() < again)
                cpu_pause();
        }
    }
}

void cpu_report_online(void)
{
    current_thread()->cpu->online = true;
}

uint64_t cpu_describe_storage(user_address base)
{
    return descriptor(base, WHOLE_MEMORY, SEGMENT_DATA | SEGMENT_RING_3);
}

void cpu_load_storage(struct cpu *cpu, uint64_t description)
{
    cpu->gdt[USER_STORAGE / 8] = description;
    __asm__ volatile("mov %0, %%gs" : : "r"(USER_STORAGE) : "memory");
}

void cpu_use_directory(struct cpu *cpu, const uint32_t *directory)
{
    if (cpu->page_directory != directory) {
        cpu->page_directory = directory;
        load_page_directory(directory);
    }
}

void cpu_flush_tlbs(const uint32_t *directory)
{
    irq_disable();
    /* A CPU that takes up `directory` after this fence reads the new entries anyway. */
    __sync_synchronize();
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++) {
        if (cpu->page_directory != directory)
            continue;
        if (cpu == current_thread()->cpu) {
            flush_tlb();
            continue;
        }
        cpu->must_flush_tlb = true;
        apic_send(cpu, APIC_NMI);
        while (cpu->must_flush_tlb)
            cpu_pause();
    }
    irq_restore();
}

void cpu_stop_others(void)
{
    interrupts_off();
    struct cpu *self = current_thread()->cpu;
    uint32_t first = cmpxchg(&stopping, 0, (uintptr_t)self);
    if (first != 0 && first != (uintptr_t)self)
        halt_for_good();
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        if (cpu != self && cpu->online)
            apic_send(cpu, APIC_NMI);
}

void cpu_handle_nmi(void)
{
    struct cpu *self = current_thread()->cpu;
    if (stopping && stopping != (uintptr_t)self)
        halt_for_good();
    /* Cleared first, so that a request which comes during the flush is not taken for done. */
    if (xchg(&self->must_flush_tlb, false))
        flush_tlb();
}

void cpu_power_off(uint8_t code)
{
    cpu_stop_others();
    port_write(DEBUG_EXIT_PORT, code);
    halt_for_good();
}
