#pragma once

#include "base.h"

/* As `panic` in base.h, for a fault in the code at `eip`, whose frame pointer was `ebp`. */
_Noreturn void panic_at(uint32_t eip, uint32_t ebp, const char *format, ...) PRINTF_LIKE(3);
