/* A PC's own console, for screen=on: the VGA text screen and the PS/2 keyboard, in the US layout.
 */
#pragma once

#include "base.h"

#define KEYBOARD_LINE 1

void screen_init(void);
void screen_write(const char *bytes, size_t size);

/* The next character that was typed, or -1. */
int keyboard_read(void);
