/* Does the wrong thing that its argument names, in a thread called `culprit`. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <turnstile.h>

static pthread_mutex_t earlier = PTHREAD_MUTEX_INITIALIZER;
static int *volatile nowhere;
static volatile int zero, one = 1;
static const char *how;

static int is(const char *name)
{
    return strcmp(how, name) == 0;
}

/* NOLINTBEGIN: these are the faults under test */
/* clang-format off */
static int descend(int depth) { return one ? descend(depth + 1) + 1 : 0; } /* overflow */

static void leap(void) { volatile char big[16 << 20]; big[0] = 1; } /* big-frame */

static void *culprit(void *unused)
{
    pthread_mutex_lock(&earlier);
    if (is("null-write")) *nowhere = 1; /* null-write */
    if (is("null-read")) zero = nowhere[5]; /* null-read */
    if (is("null-call")) ((void (*)(void))nowhere)();
    if (is("library")) memset(nowhere, 0, one * 100); /* library */
    if (is("division")) zero = one / zero; /* division */
    if (is("cli")) __asm__ volatile("cli"); /* cli */
    if (is("hlt")) __asm__ volatile("hlt"); /* hlt */
    if (is("port")) __asm__ volatile("outb %0, $0xf4" : : "a"((char)0x10)); /* port */
    if (is("timer-vector")) __asm__ volatile("int $48"); /* timer-vector */
    if (is("invalid")) __asm__ volatile("ud2"); /* invalid */
    if (is("kernel-read")) zero = *(volatile int *)0x100000; /* kernel-read */
    if (is("apic-write")) *(volatile int *)0xfee00300 = 0; /* apic-write */
    if (is("code-write")) *(volatile char *)culprit = 0; /* code-write */
    if (is("single-step")) __asm__ volatile("pushf; orl $0x100, (%esp); popf; int $0x80; nop");
    if (is("no-stack")) __asm__ volatile("xor %esp, %esp; push $0"); /* no-stack */
    if (is("overflow")) descend(0);
    if (is("big-frame")) leap();
    if (is("abort")) abort(); /* abort */
    if (is("endless-with-interrupts-off")) ts_interrupts_disable();
    while (strncmp(how, "endless", 7) == 0) continue; /* endless */
    return unused;
}
/* clang-format on */
/* NOLINTEND */

int main(int argc, char **argv)
{
    pthread_t thread;
    how = argv[1];
    if (argc > 2)
        culprit(NULL);
    pthread_create(&thread, NULL, culprit, NULL);
    pthread_join(thread, NULL);
    puts("survived");
    return 0;
}
