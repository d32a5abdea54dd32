/* The prototypes of the system calls. All but the four of sys_wait.c are called with no lock held.
 */
#pragma once

#include "abi/syscall.h"
#include "base.h"

#define SYSCALL_PROTOTYPE(name, parameters) int sys_##name parameters;
SYSCALLS(SYSCALL_PROTOTYPE)
#undef SYSCALL_PROTOTYPE
