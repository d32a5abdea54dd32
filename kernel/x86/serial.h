/* The first serial port, a 16550 UART. Callers keep each other out. */
#pragma once

#include "base.h"

#define SERIAL_LINE 4

void serial_init(void);
void serial_write(const char *bytes, size_t size);

/* Returns the next byte that has come, or -1. */
int serial_read(void);

/* Sets whether a byte that comes interrupts. An emulator holds back what is left unread. */
void serial_listen(bool on);
