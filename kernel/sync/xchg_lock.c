#include "sync/xchg_lock.h"

#include "proc/thread.h"
#include "sync/irq.h"

bool xchg_lock_is_mine(const struct xchg_lock *lock)
{
    return lock->holder == current_thread()->cpu;
}

void xchg_lock_acquire(struct xchg_lock *lock)
{
    irq_disable();
    while (xchg(&lock->locked, 1) != 0) {
        if (xchg_lock_is_mine(lock))
            panic("the %s lock is taken twice", lock->name);
        cpu_pause();
    }
    lock->holder = current_thread()->cpu;
    current_thread()->spinlocks_held++;
}

void xchg_lock_release(struct xchg_lock *lock)
{
    if (!xchg_lock_is_mine(lock))
        panic("the %s lock is released by a CPU that does not hold it", lock->name);
    current_thread()->spinlocks_held--;
    lock->holder = NULL;
    store_release(&lock->locked, 0);
    irq_restore();
}
