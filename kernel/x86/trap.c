#include "x86/trap.h"

#include "abi/syscall.h"
#include "mm/space.h"
#include "options.h"
#include "proc/fault.h"
#include "proc/terminal.h"
#include "sched/scheduler.h"
#include "trace/event.h"
#include "trace/panic.h"
#include "x86/apic.h"
#include "x86/screen.h"
#include "x86/serial.h"
#include "x86/turns.h"

/* SDM 3A, 6.11. An interrupt gate turns interrupts off as it is passed. */
#define GATE_INTERRUPT 0x8e
#define GATE_TASK 0x85
#define GATE_RING_3 0x60

/* In trap_entry.S. */
extern const char vector_stubs[], syscall_entry[], copy_bytes[], copy_end[];

static uint64_t idt[SYSCALL_VECTOR + 1];

static uint64_t gate(uint16_t selector, const void *handler, uint32_t type)
{
    uint32_t address = (uintptr_t)handler;
    return (uint64_t)((address & 0xffff0000) | type << 8) << 32 | (uint32_t)selector << 16 |
           (address & 0xffff);
}

void trap_init(void)
{
    for (size_t vector = 0; vector < VECTOR_COUNT; vector++)
        idt[vector] = gate(KERNEL_CODE, vector_stubs + vector * VECTOR_STUB_SIZE, GATE_INTERRUPT);
    idt[VECTOR_DOUBLE_FAULT] = gate(DOUBLE_FAULT_TASK, NULL, GATE_TASK);
    idt[SYSCALL_VECTOR] = gate(KERNEL_CODE, syscall_entry, GATE_INTERRUPT | GATE_RING_3);
}

void trap_load_table(void)
{
    struct table_pointer table = {sizeof idt - 1, idt};
    __asm__ volatile("lidt %0" : : "m"(table));
}

struct trap_frame trap_first_frame(user_address entry, user_address stack)
{
    return (struct trap_frame){
        .eip = entry,
        .cs = USER_CODE,
        .eflags = EFLAGS_ALWAYS | EFLAGS_INTERRUPTS,
        .esp = stack,
        .ss = USER_DATA,
    };
}

static bool is_from_user(const struct trap_frame *frame)
{
    return frame->cs != KERNEL_CODE;
}

static bool is_copying(const struct trap_frame *frame)
{
    return frame->eip >= (uintptr_t)copy_bytes && frame->eip < (uintptr_t)copy_end;
}

static void handle_page_fault(struct trap_frame *frame)
{
    uint32_t address = page_fault_address();
    if (!is_from_user(frame) && !is_copying(frame))
        panic_at(frame->eip, frame->ebp, "page fault at address 0x%08x", address);

    int error = space_fill(current_thread()->space, address, frame->error & PAGE_FAULT_WRITE);
    if (error && is_from_user(frame))
        fault_on_page(frame, address, error);
    else if (error)
        frame->eip = (uintptr_t)copy_end;
}

static void handle_exception(struct trap_frame *frame)
{
    if (frame->vector == VECTOR_PAGE_FAULT)
        handle_page_fault(frame);
    else if (is_from_user(frame))
        fault_on_instruction(frame);
    else if (frame->vector != VECTOR_DEBUG) /* a program's single step can land here */
        panic_at(frame->eip, frame->ebp, "CPU exception %u", frame->vector);
}

static void handle_interrupt(uint32_t vector)
{
    sched_lock();
    if (vector == VECTOR_TIMER || vector == VECTOR_RESCHEDULE) {
        apic_acknowledge();
        trace_detail("interrupt source=%s", vector == VECTOR_TIMER ? "timer" : "cpu");
        sched_handle_interrupt(vector == VECTOR_TIMER);
    } else if (vector == VECTOR_DEVICES + SERIAL_LINE || vector == VECTOR_DEVICES + KEYBOARD_LINE) {
        trace_detail("interrupt source=%s",
                     vector == VECTOR_DEVICES + SERIAL_LINE ? "serial" : "keyboard");
        terminal_handle_interrupt();
    }
    sched_unlock();
}

/* An NMI can come while any lock is held, so this takes none. */
static void handle_nmi(void)
{
    cpu_handle_nmi();
    /* A killed thread loses the right to keep interrupts off; the killer has sent it one. */
    if (current_thread()->killed)
        thread_user_frame(current_thread())->eflags |= EFLAGS_INTERRUPTS;
    turn_pass_if_over();
}

/* Every trap but a system call comes here, with interrupts off. */
CALLED_FROM_ASSEMBLY void trap_handle(struct trap_frame *frame)
{
    if (frame->vector == VECTOR_NMI) {
        handle_nmi();
        return;
    }
    if (frame->vector < VECTOR_DEVICES)
        handle_exception(frame);
    else
        handle_interrupt(frame->vector);

    if (is_from_user(frame))
        trap_return_to_user();
    /* Kernel code that had interrupts on held no spinlock. An idle thread yields by itself. */
    const struct thread *self = current_thread();
    if (options.preempt && (frame->eflags & EFLAGS_INTERRUPTS) && self->must_yield &&
        !thread_is_idle(self))
        sched_preempt();
}

void trap_return_to_user(void)
{
    const struct thread *self = current_thread();
    if (self->must_yield && thread_allows_interrupts(self))
        sched_preempt();
    trap_return_without_yielding(self);
}

void trap_return_without_yielding(const struct thread *self)
{
    if (self->killed) {
        interrupts_on();
        thread_exit(0);
    }
    /* As the end of trap_entry. Whatever else is on the kernel stack is no longer needed. */
    __asm__ volatile("lea %0, %%esp; popa; add $12, %%esp; iret"
                     :
                     : "m"(*thread_user_frame(self))
                     : "memory");
    __builtin_unreachable();
}
