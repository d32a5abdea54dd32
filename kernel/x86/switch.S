/*
 * void switch_stacks(void **save, void *load)
 *
 * The context switch itself. It is called on one thread's stack and returns on another's, from the
 * call that the other thread once made. It keeps the registers that a C function must keep, as a
 * struct switch_frame.
 */

/* A push and a pop, with notes from which gdb finds the register meanwhile. */
.macro save register
    push \register
    .cfi_adjust_cfa_offset 4
    .cfi_rel_offset \register, 0
.endm

.macro restore register
    pop \register
    .cfi_adjust_cfa_offset -4
    .cfi_restore \register
.endm

    .cfi_sections .debug_frame
    .text
    .globl switch_stacks
    .type switch_stacks, @function
switch_stacks:
    .cfi_startproc
    save %ebp
    save %ebx
    save %esi
    save %edi
    mov %esp, (%eax)
    mov %edx, %esp
    restore %edi
    restore %esi
    restore %ebx
    restore %ebp
    ret
    .cfi_endproc
    .size switch_stacks, . - switch_stacks

    .section .note.GNU-stack, "", @progbits
