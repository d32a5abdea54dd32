/* A signal can end a process. None is delivered to a handler. */
#pragma once

#include <sys/types.h>

typedef int sig_atomic_t;

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGBUS 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGSTKFLT 16
#define SIGCHLD 17
#define SIGCONT 18
#define SIGSTOP 19
#define SIGTSTP 20
#define SIGTTIN 21
#define SIGTTOU 22
#define SIGURG 23
#define SIGXCPU 24
#define SIGXFSZ 25
#define SIGVTALRM 26
#define SIGPROF 27
#define SIGWINCH 28
#define SIGIO 29
#define SIGPWR 30
#define SIGSYS 31

int kill(pid_t, int);
int raise(int);

/*
 * A program for Linux must ignore SIGPIPE to see EPIPE, and here it always is ignored. Any other
 * use calls the function, which nothing defines, so the build fails and names it.
 */
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int))(-1))
#define signal(number, handler)                                                                    \
    ((number) == SIGPIPE && (void (*)(int))(handler) == SIG_IGN ? __ignore_sigpipe()               \
                                                                : __signal(number, handler))

void (*__signal(int, void (*)(int)))(int) __asm__("signal");

static inline void (*__ignore_sigpipe(void))(int)
{
    return SIG_IGN;
}
