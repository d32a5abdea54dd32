/* The ways into the kernel: system calls, interrupts and exceptions. */
#pragma once

#include "x86/instructions.h"

struct thread;

/* The registers of the interrupted code, as the CPU and trap_entry.S push them. */
struct trap_frame {
    uint32_t edi, esi, ebp, unused_esp, ebx, edx, ecx, eax;
    uint32_t call_site; /* for a system call, a copy of ESI; otherwise 0 */
    uint32_t vector, error;
    uint32_t eip, cs, eflags;
    uint32_t esp, ss; /* only in a trap from ring 3 */
};

/* In `error`, for a page fault (SDM 3A, 4.7). */
#define PAGE_FAULT_WRITE 0x2

void trap_init(void);
void trap_load_table(void);

/* A frame from which a thread enters ring 3 for the first time. */
struct trap_frame trap_first_frame(user_address entry, user_address stack);

/* Goes to ring 3, unless the thread is asked to yield or exit first. Interrupts must be off. */
_Noreturn void trap_return_to_user(void);

/* The same, for a thread that has just had its chance to yield. */
_Noreturn void trap_return_without_yielding(const struct thread *self);

/* As memcpy, but returns false if it meets a page that cannot be had. */
static inline bool copy_or_fail(void *to, const void *from, size_t size)
{
    if (__builtin_constant_p(size) && size % 4 == 0) {
        size /= 4;
        __asm__ volatile("call copy_words" : "+D"(to), "+S"(from), "+c"(size) : : "memory");
    } else {
        __asm__ volatile("call copy_bytes" : "+D"(to), "+S"(from), "+c"(size) : : "edx", "memory");
    }
    return size == 0;
}
