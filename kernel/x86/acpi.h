/* What the firmware's tables say of the machine. */
#pragma once

#include "base.h"

/* The port of the power-management timer, whose rate is the same everywhere. 0 if there is none. */
extern uint16_t acpi_timer_port;

/* Fills in `cpus` and the port. The tables may lie anywhere, so paging must still be off. */
void acpi_read(void);
