#include "x86/apic.h"

/* SDM 3A, table 11-1. */
#define REGISTER(offset) (*(volatile uint32_t *)(APIC_ADDRESS + (offset)))
#define OWN_ID REGISTER(0x020)
#define END_OF_INTERRUPT REGISTER(0x0b0)
#define SPURIOUS REGISTER(0x0f0)
#define COMMAND REGISTER(0x300)
#define COMMAND_TARGET REGISTER(0x310)
#define TIMER REGISTER(0x320)
#define FIRST_PIN REGISTER(0x350)
#define TIMER_START REGISTER(0x380)
#define TIMER_LEFT REGISTER(0x390)
#define TIMER_DIVISOR REGISTER(0x3e0)

#define ENABLED 0x100
#define STILL_SENDING 0x1000
#define FROM_THE_PIC 0x700
#define DIVIDE_BY_ONE 0xb

/* The 82093AA data sheet, 3.1 and 3.2.4. It lies in the same large page as the local APIC. */
#define IO_APIC_SELECT (*(volatile uint32_t *)0xfec00000)
#define IO_APIC_WINDOW (*(volatile uint32_t *)0xfec00010)
#define IO_APIC_ROUTES 0x10 /* two registers for each pin */
#define ROUTE_AS_NMI 0x400
#define ROUTE_TO_ALL 0xff000000

/* The 8259A data sheet, "Initialization command words". */
#define PIC_FIRST 0x20
#define PIC_SECOND 0xa0
#define PIC_BEGIN 0x11
#define PIC_CASCADE_LINE 2
#define PIC_SELF_ACKNOWLEDGING 0x03

static void pic_init(uint16_t port, uint8_t first_vector, uint8_t wiring)
{
    port_write(port, PIC_BEGIN);
    port_write(port + 1, first_vector);
    port_write(port + 1, wiring);
    port_write(port + 1, PIC_SELF_ACKNOWLEDGING);
    port_write(port + 1, 0xff); /* every line masked */
}

void apic_init(void)
{
    SPURIOUS = ENABLED | VECTOR_SPURIOUS;
    TIMER_DIVISOR = DIVIDE_BY_ONE;
    TIMER = VECTOR_TIMER;
    if (apic_own_id() == cpus[0].apic_id) {
        pic_init(PIC_FIRST, VECTOR_DEVICES, 1 << PIC_CASCADE_LINE);
        pic_init(PIC_SECOND, VECTOR_DEVICES + 8, PIC_CASCADE_LINE);
        FIRST_PIN = FROM_THE_PIC;
    }
}

uint8_t apic_own_id(void)
{
    return OWN_ID >> 24;
}

void apic_send(const struct cpu *target, uint32_t message)
{
    __sync_synchronize(); /* the target must see what we stored before it hears from us */
    COMMAND_TARGET = (uint32_t)target->apic_id << 24;
    COMMAND = message;
    while (COMMAND & STILL_SENDING)
        cpu_pause();
}

void apic_start_timer(uint32_t ticks)
{
    TIMER_START = ticks;
}

uint32_t apic_ticks_left(void)
{
    return TIMER_LEFT;
}

void apic_acknowledge(void)
{
    END_OF_INTERRUPT = 0;
}

void apic_allow_device(int line)
{
    port_write(PIC_FIRST + 1, port_read(PIC_FIRST + 1) & ~(1 << line));
}

void apic_route_as_nmi(int pin)
{
    IO_APIC_SELECT = IO_APIC_ROUTES + 2 * pin + 1;
    IO_APIC_WINDOW = ROUTE_TO_ALL;
    IO_APIC_SELECT = IO_APIC_ROUTES + 2 * pin;
    IO_APIC_WINDOW = ROUTE_AS_NMI;
}
