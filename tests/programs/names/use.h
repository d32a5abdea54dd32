/* A line that ends in a comment expects its first event to name that object. */
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>

#define USE(sem) (sem_init(sem, 0, 0), sem_post(sem))
#define LOCK(mutex) (pthread_mutex_lock(mutex), pthread_mutex_unlock(mutex))
