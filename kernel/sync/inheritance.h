/*
 * Priority inheritance and ceilings.
 *
 * The invariant: a thread's effective priority is the highest of its base priority, the ceilings of
 * what it holds, and the effective priorities of all that wait for an inheriting semaphore that it
 * holds. It is always worked out from that definition, and never saved and restored.
 *
 * Everything here needs the scheduler lock.
 */
#pragma once

#include "sync/owned.h"

/* Restores the invariant after a change to the thread's base priority or to what it holds. */
void inheritance_update(struct thread *thread);

/* Restores it after a change to the semaphore's waiters, holders or ceiling. */
void inheritance_update_holders(struct owned_semaphore *sem);
