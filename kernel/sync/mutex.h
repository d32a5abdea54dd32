/*
 * The kernel's own sleeping lock, for work too long to do with interrupts off: an owned semaphore
 * of one unit that inherits priority. Locking and unlocking take the scheduler lock themselves.
 */
#pragma once

#include "sync/owned.h"

void mutex_init(struct owned_semaphore *mutex, const char *name);

/* Taking it twice, or under a spinlock, or releasing another thread's, is a panic. */
void mutex_lock(struct owned_semaphore *mutex);
void mutex_unlock(struct owned_semaphore *mutex);
