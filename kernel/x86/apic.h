/*
 * Interrupt controllers. Each CPU's local APIC has its timer, and carries messages to the others
 * (SDM 3A, chapter 11). Devices reach the first CPU through the two 8259 PICs.
 */
#pragma once

#include "x86/cpu.h"

#define APIC_ADDRESS 0xfee00000

/* Messages other than a plain vector (SDM 3A, 11.6.1). */
#define APIC_NMI 0x4400
#define APIC_INIT 0x4500
#define APIC_START_UP 0x4600

/* Sets up the calling CPU's. */
void apic_init(void);

uint8_t apic_own_id(void);

/* Interrupts must be off. */
void apic_send(const struct cpu *target, uint32_t message);

/* Asks for one VECTOR_TIMER after `ticks`, in place of any earlier request. 0 asks for none. */
void apic_start_timer(uint32_t ticks);
uint32_t apic_ticks_left(void);

/* Ends the handling of VECTOR_TIMER, or VECTOR_RESCHEDULE. */
void apic_acknowledge(void);

/* Lets a device on line 0 to 7 interrupt. The PICs need no acknowledgement. */
void apic_allow_device(int line);

/* Makes a pin of the I/O APIC send every CPU an NMI. */
void apic_route_as_nmi(int pin);
