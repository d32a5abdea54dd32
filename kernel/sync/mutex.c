#include "sync/mutex.h"

#include "sched/scheduler.h"

void mutex_init(struct owned_semaphore *mutex, const char *name)
{
    owned_init(mutex, name, 1, TS_ORDER_PRIORITY);
    mutex->protocol = TS_PROTOCOL_INHERIT;
    mutex->style = TS_STYLE_ERRORCHECK;
    mutex->quiet = true;
    mutex->waiters.steadfast = true;
}

void mutex_lock(struct owned_semaphore *mutex)
{
    /* Checked even if the mutex is free, so that the bug shows on the first run. */
    if (current_thread()->irq_depth > 0)
        panic("the %s mutex could sleep under a spinlock", mutex->waiters.name);
    sched_lock();
    if (owned_wait(mutex, 1, NEVER) != 0)
        panic("the %s mutex is taken twice", mutex->waiters.name);
    sched_unlock();
}

void mutex_unlock(struct owned_semaphore *mutex)
{
    sched_lock();
    if (owned_signal(mutex) != 0)
        panic("the %s mutex is released by a thread that does not hold it", mutex->waiters.name);
    sched_unlock();
}
