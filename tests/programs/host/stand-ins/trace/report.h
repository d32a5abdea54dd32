#pragma once

#include "base.h"

_Noreturn void report_boot_error(const char *format, ...) PRINTF_LIKE(1);
