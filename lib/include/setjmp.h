#pragma once

/* EBX, ESI, EDI, EBP, ESP and EIP. */
typedef unsigned jmp_buf[6];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));
