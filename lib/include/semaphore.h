/* POSIX semaphores. Each function returns 0, or -1 with the reason in errno. */
#pragma once

#include <sys/types.h>
#include <time.h>

#include "abi/sync.h"

typedef struct {
    struct ts_object __object;
} sem_t;

#define SEM_FAILED ((sem_t *)0)

/* With O_CREAT it also takes a mode and the first value. It fails with SEM_FAILED. */
sem_t *sem_open(const char *name, int flags, ...);
int sem_close(sem_t *sem);
int sem_unlink(const char *name);

int sem_init(sem_t *sem, int pshared, unsigned value);
int sem_destroy(sem_t *sem);
int sem_wait(sem_t *sem);
int sem_trywait(sem_t *sem);
int sem_timedwait(sem_t *sem, const struct timespec *deadline);
int sem_clockwait(sem_t *sem, clockid_t clock, const struct timespec *deadline);
int sem_post(sem_t *sem);

/* As on Linux, the value is 0 while threads wait. The trace shows the textbook's negative one. */
int sem_getvalue(sem_t *sem, int *value);
