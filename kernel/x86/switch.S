/*
 * void switch_stacks(void **save, void *load)
 *
 * The context switch itself. It is called on one thread's stack and returns on another's, from the
 * call that the other thread once made. It keeps the registers that a C function must keep, as a
 * struct switch_frame.
 */
    .text
    .globl switch_stacks
    .type switch_stacks, @function
switch_stacks:
    push %ebp
    push %ebx
    push %esi
    push %edi
    mov %esp, (%eax)
    mov %edx, %esp
    pop %edi
    pop %esi
    pop %ebx
    pop %ebp
    ret
    .size switch_stacks, . - switch_stacks

    .section .note.GNU-stack, "", @progbits
