/* The one instruction by which the library enters the kernel. The explorer puts its own in place. */
    .cfi_sections .debug_frame
    .text
    .weak __enter_kernel
    .type __enter_kernel, @function
__enter_kernel:
    .cfi_startproc
    int $0x80 /* SYSCALL_VECTOR */
    ret
    .cfi_endproc
    .size __enter_kernel, . - __enter_kernel

    .section .note.GNU-stack, "", @progbits
