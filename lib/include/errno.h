#pragma once

#include <abi/errno.h>

/* Through a function, so that the `extern int errno;` of old programs still compiles. */
int *__errno_location(void) __attribute__((__const__));
#define errno (*__errno_location())
