#include "x86/clock.h"

#include "options.h"
#include "trace/report.h"
#include "x86/acpi.h"
#include "x86/apic.h"

#define ACPI_TIMER_RATE 3579545 /* ACPI 6.5, 4.8.3.3 */
#define ACPI_TIMER_MASK 0xffffff

/* The 8254 data sheet: counter 0, written low byte first. */
#define PIT_COUNTER 0x40
#define PIT_CONTROL 0x43
#define PIT_ONCE 0x30
#define PIT_PERIODIC 0x34
#define PIT_TICK 838 /* nanoseconds */
#define PIT_PERIOD_MIN 2
#define TURN_MAX (20 * MICROSECOND)
#define SCRAMBLER 0x9e3779b1u /* 2^32 divided by the golden ratio */

#define FRACTION_BITS 24 /* of the two rates */
#define ONE (1u << FRACTION_BITS)

static uint32_t nanoseconds_per_stamp = ONE, apic_ticks_per_nanosecond = ONE;
static uint64_t stamp_at_zero;

struct reading {
    uint32_t acpi, apic;
    uint64_t stamp;
};

/* Reads the three counters at one moment: again, if the host took the CPU away in between. */
static struct reading read_counters(void)
{
    for (uint32_t tolerance = 8;; tolerance++) {
        struct reading reading;
        reading.acpi = port_read_32(acpi_timer_port);
        reading.apic = apic_ticks_left();
        reading.stamp = read_time_stamp();
        if (((port_read_32(acpi_timer_port) - reading.acpi) & ACPI_TIMER_MASK) <= tolerance)
            return reading;
    }
}

static void measure_rates(void)
{
    if (!acpi_timer_port)
        report_boot_error("the machine has no ACPI timer to set the clock by");
    apic_start_timer(UINT32_MAX);
    struct reading first = read_counters(), last;
    uint64_t elapsed;
    do {
        last = read_counters();
        elapsed = ((last.acpi - first.acpi) & ACPI_TIMER_MASK) * SECOND / ACPI_TIMER_RATE;
    } while (elapsed < 10 * MILLISECOND);
    apic_start_timer(0);
    nanoseconds_per_stamp = (elapsed << FRACTION_BITS) / (last.stamp - first.stamp);
    apic_ticks_per_nanosecond = ((uint64_t)(first.apic - last.apic) << FRACTION_BITS) / elapsed;
}

static void pit_start(uint8_t mode, uint16_t ticks)
{
    port_write(PIT_CONTROL, mode);
    port_write(PIT_COUNTER, ticks & 0xff);
    port_write(PIT_COUNTER, ticks >> 8);
}

void clock_init(void)
{
    pit_start(PIT_ONCE, 1); /* the BIOS left it ticking */
    if (!options.clock_counts_instructions)
        measure_rates();
}

void clock_set_zero(void)
{
    stamp_at_zero = read_time_stamp();
}

uint64_t clock_time_of(uint64_t stamp)
{
    stamp -= stamp_at_zero;
    if (nanoseconds_per_stamp == ONE)
        return stamp;
    /* In two halves, since the whole product would overflow. */
    uint64_t high = (stamp >> 32) * nanoseconds_per_stamp;
    uint64_t low = (stamp & UINT32_MAX) * nanoseconds_per_stamp;
    return (high << (32 - FRACTION_BITS)) + (low >> FRACTION_BITS);
}

uint64_t clock_now(void)
{
    return clock_time_of(read_time_stamp());
}

void clock_interrupt_by(struct cpu *cpu, uint64_t time)
{
    /* An interrupt that comes too soon costs less than setting the timer at every switch. */
    if (cpu->alarm <= time)
        return;
    uint64_t now = clock_now();
    uint64_t delay = time > now ? MIN(time - now, SECOND) : 0; /* the timer has only 32 bits */
    cpu->alarm = now + delay;
    apic_start_timer((delay * apic_ticks_per_nanosecond >> FRACTION_BITS) + 1);
}

void clock_take_turns(bool several_are_busy)
{
    static bool ticking;
    if (!options.clock_counts_instructions || ticking == several_are_busy)
        return;
    ticking = several_are_busy;
    uint32_t turn = MIN(options.quantum * MICROSECOND / cpu_count, TURN_MAX);
    if (ticking) {
        pit_start(PIT_PERIODIC, MAX(turn / PIT_TICK, PIT_PERIOD_MIN));
        apic_allow_device(PIT_LINE);
    } else {
        pit_start(PIT_ONCE, 1);
    }
}

void clock_start_turn(void)
{
    static uint32_t turns;
    turns++;
    /* Seed 0 takes the CPUs in order. Any other scrambles that, by multiplying and folding. */
    uint32_t choice = turns;
    if (options.seed) {
        choice = (turns + options.seed * SCRAMBLER) * SCRAMBLER;
        choice = (choice ^ choice >> 16) * SCRAMBLER >> 16;
    }
    const struct cpu *chosen = &cpus[choice % cpu_count];
    for (const struct cpu *cpu = cpus + 1; cpu < chosen; cpu++)
        apic_send(cpu, VECTOR_PASS_TURN);
    if (chosen != cpus)
        cpu_pause();
}
