/* Where the first CPU starts: in protected mode, with no paging and no stack (Multiboot 1, 3.2). */
#include "x86/layout.h"

#define MULTIBOOT_MAGIC 0x1badb002
#define MULTIBOOT_FLAGS 0x3 /* put modules on page boundaries; say how much memory there is */

    .section .multiboot, "a"
    .balign 4
    .long MULTIBOOT_MAGIC, MULTIBOOT_FLAGS, -(MULTIBOOT_MAGIC + MULTIBOOT_FLAGS)

    .text
    .globl boot_entry
    .type boot_entry, @function
boot_entry:
    mov boot_stack_top, %esp
    xor %ebp, %ebp /* the end of every backtrace */
    cld
    mov %ebx, %eax /* the kernel's C takes its first three arguments in EAX, EDX and ECX */
    call kernel_main
    .size boot_entry, . - boot_entry

    .section .note.GNU-stack, "", @progbits
