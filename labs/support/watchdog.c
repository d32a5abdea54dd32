/*
 * Ends a check that hangs. The grader links this into its kernel, with --wrap.
 *
 * The real-time clock ticks as an NMI, so it passes disabled interrupts. It counts the guest's
 * time, so a slow host gives the same verdict as a fast one. BUSY_LIMIT is in milliseconds.
 */
#include "proc/thread.h"
#include "trace/panic.h"
#include "trace/report.h"
#include "x86/apic.h"

/* The MC146818 data sheet. Reading register C tells of a tick, and allows the next. */
#define RTC_INDEX 0x70
#define RTC_DATA 0x71
#define RTC_REGISTER_A 0x0a
#define RTC_REGISTER_B 0x0b
#define RTC_REGISTER_C 0x0c
#define RTC_A_128_HERTZ 0x29
#define RTC_PERIODIC 0x40 /* in B and in C */
#define RTC_PIN 8         /* of the I/O APIC */

#define TICKS_PER_SECOND 128
#define SECONDS_LIMIT 60 /* with idle time */

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker gives these names their meaning */
void __real_job_start_first(void);
void __real_trap_handle(struct trap_frame *frame);

static unsigned ticks, busy_ticks;

static void rtc_write(uint8_t index, uint8_t value)
{
    port_write(RTC_INDEX, index);
    port_write(RTC_DATA, value);
}

void __wrap_job_start_first(void)
{
    rtc_write(RTC_REGISTER_A, RTC_A_128_HERTZ);
    rtc_write(RTC_REGISTER_B, RTC_PERIODIC);
    port_write(RTC_INDEX, RTC_REGISTER_C);
    apic_route_as_nmi(RTC_PIN);
    port_read(RTC_DATA);
    __real_job_start_first();
}

static bool is_busy(const struct thread *thread)
{
    return !thread_is_idle(thread) || thread->irq_depth > 0;
}

static void count_tick(void)
{
    bool any_is_busy = false;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        any_is_busy |= is_busy(cpu->thread);
    ticks++;
    busy_ticks += any_is_busy;
}

static NEVER_INLINED void watch(const struct trap_frame *frame)
{
    if (port_read(RTC_DATA) & RTC_PERIODIC)
        count_tick();
    bool is_overdue = busy_ticks > BUSY_LIMIT * TICKS_PER_SECOND / 1000;
    if (is_overdue && frame->cs == KERNEL_CODE && is_busy(current_thread()))
        panic_at(frame->eip, frame->ebp, "hang: still running after %d ms of work", BUSY_LIMIT);
    if ((is_overdue && frame->cs != KERNEL_CODE) || ticks > SECONDS_LIMIT * TICKS_PER_SECOND) {
        cpu_stop_others();
        report_timeout();
    }
}

void __wrap_trap_handle(struct trap_frame *frame)
{
    if (frame->vector == VECTOR_NMI)
        watch(frame);
    __real_trap_handle(frame);
}
/* NOLINTEND(bugprone-reserved-identifier) */
