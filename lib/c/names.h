/*
 * Names for threads and synchronization objects, taken from the program's own variables.
 *
 * Any thread may call these at any time: they take no lock and make no system call.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "abi/sync.h"

/*
 * Names the object as the program would, such as `forks[2]` or `shared->empty`. Failing that, the
 * name is `kind` and a number, as in `mutex-3`. A second object of one name gets the suffix `@2`.
 * Only the calling thread's stack is searched.
 */
void __name_object(const void *object, const char *kind, char name[TS_NAME_SIZE]);

/* A function that is not the program's own is named `thread`. */
void __name_function(const void *function, char name[TS_NAME_SIZE]);

/* The rest of the library provides these. Neither may lock, fault or enter the kernel. */

/* The size that was asked for, if `start` is exactly the start of a live block; else 0. */
size_t __block_size(const void *start);

/* Where the calling thread's stack ends. */
uintptr_t __stack_top(void);
