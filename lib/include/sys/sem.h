/* System V semaphores. SEM_UNDO is absent: nothing could undo the work of a killed process. */
#pragma once

#include <sys/ipc.h>

#define GETVAL 12
#define GETALL 13
#define SETVAL 16
#define SETALL 17

struct sembuf {
    unsigned short sem_num;
    short sem_op, sem_flg;
};

struct semid_ds {
    struct ipc_perm sem_perm;
    unsigned long sem_nsems;
};

/* As on Linux, a program defines `union semun` itself, and may test this to know. */
#define _SEM_SEMUN_UNDEFINED 1

int semget(key_t, int, int);
int semop(int, struct sembuf *, size_t);
int semctl(int, int, int, ...);
