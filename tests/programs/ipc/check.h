/* Checks for a program of many cases. A failure names its line. */
#pragma once

#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mqueue.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define FAILS(call, error) assert((errno = 0, (long)(call) == -1 && errno == (error)))

/* Runs the statements in a child, and gives its id. */
#define IN_CHILD(...)                                                                              \
    ({                                                                                             \
        pid_t child_ = fork();                                                                     \
        assert(child_ >= 0);                                                                       \
        if (child_ == 0) {                                                                         \
            __VA_ARGS__;                                                                           \
            _exit(0);                                                                              \
        }                                                                                          \
        child_;                                                                                    \
    })

#define RUN(test) (test(), puts(#test))

static inline void succeeds(pid_t child)
{
    int status;
    assert(waitpid(child, &status, 0) == child && status == 0);
}

static inline void end(pid_t child)
{
    assert(kill(child, SIGKILL) == 0 && waitpid(child, NULL, 0) == child);
}

/* Long enough for every other thread to get as far as it can. */
static inline void settle(void)
{
    usleep(50000);
}

static inline int is_running(pid_t child)
{
    settle();
    return waitpid(child, NULL, WNOHANG) == 0;
}
