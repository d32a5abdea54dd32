/* Saves and restores the registers around a trap, as a struct trap_frame. */
#include "x86/layout.h"

#define VECTORS_WITH_ERROR_CODE 0x60227d00 /* 8, 10 to 14, 17, 21, 29 and 30 (SDM 3A, table 6-1) */

/*
 * A program may have left anything in DS and ES. Its own flat data segment serves the kernel as
 * well, so that is loaded, and nothing has to be put back.
 */
.macro save_registers
    pusha
    mov $USER_DATA, %eax
    mov %eax, %ds
    mov %eax, %es
    cld
.endm

.macro function name
    .globl \name
    .type \name, @function
\name:
.endm

.macro end name
    .size \name, . - \name
.endm

    .text
    .balign VECTOR_STUB_SIZE
function vector_stubs
    .set vector, 0
    .rept VECTOR_COUNT
    .balign VECTOR_STUB_SIZE
    .if vector >= 32 || !((VECTORS_WITH_ERROR_CODE >> (vector & 31)) & 1)
    push $0
    .endif
    push $vector
    jmp trap_entry
    .set vector, vector + 1
    .endr
end vector_stubs

function trap_entry
    push $0
    save_registers
    mov %esp, %eax
    call trap_handle
    popa
    add $12, %esp /* the call site, the vector and the error code */
    iret
end trap_entry

function syscall_entry
    sub $8, %esp
    push %esi
    save_registers
    call syscall_handle /* which leaves by trap_return_to_user */
end syscall_entry

/* On a page fault that it cannot mend, trap.c moves this to copy_or_fail_failed. */
function copy_or_fail
    push %ebp
    mov %esp, %ebp
    push %esi
    push %edi
    mov %eax, %edi
    mov %edx, %esi
    mov %ecx, %edx
    shr $2, %ecx
    rep movsl
    mov %edx, %ecx
    and $3, %ecx
    rep movsb
    mov $1, %eax
1:  pop %edi
    pop %esi
    pop %ebp
    ret
    .globl copy_or_fail_failed
copy_or_fail_failed:
    xor %eax, %eax
    jmp 1b
end copy_or_fail

    .section .note.GNU-stack, "", @progbits
