#include "sync/owned.h"

#include "mm/heap.h"
#include "sync/deadlock.h"
#include "sync/inheritance.h"
#include "trace/console.h"
#include "trace/event.h"

static const struct wait_hooks hooks;

void owned_init(struct owned_semaphore *sem, const char *name, int units, enum ts_order order)
{
    *sem = (struct owned_semaphore){.units = units, .free_units = units};
    sem->only_hold.sem = sem;
    list_init(&sem->holds);
    if (units == 1)
        list_append(&sem->holds, &sem->only_hold.in_semaphore);
    wait_queue_init(&sem->waiters, name, order);
    sem->waiters.hooks = &hooks;
}

static struct owned_semaphore *semaphore_of(struct wait_queue *waiters)
{
    return container_of(waiters, struct owned_semaphore, waiters);
}

struct owned_semaphore *owned_awaited_by(const struct thread *thread)
{
    struct wait_queue *queue = thread->blocked_in;
    return queue && queue->hooks == &hooks ? semaphore_of(queue) : NULL;
}

struct hold *owned_hold_of(const struct owned_semaphore *sem, const struct thread *thread)
{
    if (sem->units == 1)
        return sem->only_hold.holder == thread ? (struct hold *)&sem->only_hold : NULL;
    list_for_each (struct hold, hold, &thread->holds, in_thread)
        if (hold->sem == sem)
            return hold;
    return NULL;
}

int owned_value(const struct owned_semaphore *sem)
{
    return sem->free_units > 0 ? sem->free_units : -sem->waiters.length;
}

/* Traces an operation in the words that suit the style; `value` is the value after it. */
static void trace_take(const struct owned_semaphore *sem, int units, int value)
{
    if (sem->quiet)
        return;
    if (sem->style < TS_STYLE_SEMAPHORE)
        trace("lock mutex=%s value=%d", sem->waiters.name, value);
    else if (sem->style == TS_STYLE_SEMAPHORE)
        trace("wait sem=%s value=%d", sem->waiters.name, value);
    else
        trace("%s_lock rwlock=%s", units == 1 ? "read" : "write", sem->waiters.name);
}

static void trace_give(const struct owned_semaphore *sem, int value)
{
    if (sem->quiet)
        return;
    if (sem->style < TS_STYLE_SEMAPHORE)
        trace("unlock mutex=%s value=%d", sem->waiters.name, value);
    else if (sem->style == TS_STYLE_SEMAPHORE)
        trace("signal sem=%s value=%d", sem->waiters.name, value);
    else
        trace("unlock rwlock=%s", sem->waiters.name);
}

static NEVER_INLINED int refuse_as_busy(const struct owned_semaphore *sem)
{
    const char *kind = sem->style < TS_STYLE_SEMAPHORE    ? "mutex"
                       : sem->style == TS_STYLE_SEMAPHORE ? "sem"
                                                          : "rwlock";
    trace_unless(sem->quiet, "busy %s=%s value=%d", kind, sem->waiters.name, owned_value(sem));
    return -EAGAIN;
}

/* A hold is allocated before the wait, so that neither blocking nor handing over can fail. */
static bool prepare_hold(const struct owned_semaphore *sem, struct thread *thread)
{
    if (sem->units > 1 && !thread->spare_hold)
        thread->spare_hold = heap_allocate(sizeof(struct hold));
    return sem->units == 1 || thread->spare_hold;
}

static struct hold *add_hold(struct owned_semaphore *sem, struct thread *thread)
{
    struct hold *hold = &sem->only_hold;
    if (sem->units > 1) {
        hold = thread->spare_hold;
        thread->spare_hold = NULL;
        hold->sem = sem;
        list_append(&sem->holds, &hold->in_semaphore);
    }
    hold->holder = thread;
    list_append(&thread->holds, &hold->in_thread);
    return hold;
}

static void remove_hold(struct hold *hold)
{
    struct owned_semaphore *sem = hold->sem;
    sem->free_units += hold->units;
    if (hold->holder)
        list_remove(&hold->in_thread);
    hold->holder = NULL;
    hold->units = hold->extra_locks = 0;
    if (sem->units > 1) {
        list_remove(&hold->in_semaphore);
        heap_free(hold);
    }
}

/* Makes `thread` the holder of free units, and returns what its wait should return. */
static int grant(struct owned_semaphore *sem, struct thread *thread, int units)
{
    struct hold *hold = sem->units > 1 ? owned_hold_of(sem, thread) : NULL;
    if (!hold)
        hold = add_hold(sem, thread);
    hold->units += units;
    hold->taken.site = thread_call_site(thread);
    sem->free_units -= units;
    if (sem->health != OWNED_ORPHANED)
        return 0;
    sem->health = OWNED_REPAIRING;
    return -EOWNERDEAD;
}

/* Readers pass waiting writers, as on Linux, except a real-time writer that is as urgent (POSIX).
 */
static bool may_take(const struct owned_semaphore *sem, const struct thread *thread, int units)
{
    if (units > sem->free_units)
        return false;
    if (sem->style != TS_STYLE_RWLOCK || units > 1 || owned_hold_of(sem, thread))
        return true;
    list_for_each (struct thread, waiter, &sem->waiters.threads, queue_link) {
        if (waiter->effective_priority < MAX(thread->effective_priority, 1))
            break;
        if (waiter->units_wanted > 1)
            return false;
    }
    return true;
}

/* Hands the free units to those that can use them. */
static NEVER_INLINED void serve_waiters(struct owned_semaphore *sem)
{
    list_for_each_safe (struct thread, waiter, &sem->waiters.threads, queue_link) {
        if (sem->free_units == 0)
            break;
        if (may_take(sem, waiter, waiter->units_wanted))
            wait_queue_wake(waiter, grant(sem, waiter, waiter->units_wanted));
    }
}

/* Whether a thread that already holds `sem` is told so, rather than left to wait for itself. */
static bool refuses_holder(const struct owned_semaphore *sem, const struct hold *hold, int units)
{
    return sem->style == TS_STYLE_ERRORCHECK ||
           (sem->style == TS_STYLE_RWLOCK && hold->units + units > sem->units);
}

static int wait_for_units(struct owned_semaphore *sem, int units, uint64_t deadline)
{
    struct thread *self = current_thread();
    trace_take(sem, units, owned_value(sem) - 1);
    self->units_wanted = units;
    wait_queue_enter(&sem->waiters);
    inheritance_update_holders(sem);
    if (deadline == NEVER)
        deadlock_check(self);
    return wait_queue_sleep(deadline);
}

static HOT_PATH NEVER_INLINED int wait_in_general(struct owned_semaphore *sem, int units,
                                                  uint64_t deadline)
{
    struct thread *self = current_thread();
    if (sem->health == OWNED_BROKEN)
        return -ENOTRECOVERABLE;
    if (sem->protocol == TS_PROTOCOL_CEILING && self->base_priority > sem->ceiling)
        return -EINVAL;

    struct hold *hold = owned_hold_of(sem, self);
    if (hold && sem->style == TS_STYLE_RECURSIVE) {
        if (hold->extra_locks == TS_VALUE_MAX)
            return -EAGAIN;
        hold->extra_locks++;
        trace_unless(sem->quiet, "relock mutex=%s depth=%d", sem->waiters.name,
                     hold->extra_locks + 1);
        return 0;
    }
    if (hold && refuses_holder(sem, hold, units))
        return deadline == NO_WAIT ? refuse_as_busy(sem) : -EDEADLK;
    if (!prepare_hold(sem, self))
        return -ENOMEM;
    if (!may_take(sem, self, units))
        return deadline == NO_WAIT ? refuse_as_busy(sem) : wait_for_units(sem, units, deadline);

    int result = grant(sem, self, units);
    trace_take(sem, units, sem->free_units);
    /* A reader can get in while others wait. */
    if (sem->protocol == TS_PROTOCOL_CEILING || sem->waiters.length > 0)
        inheritance_update(self);
    return result;
}

int owned_wait(struct owned_semaphore *sem, int units, uint64_t deadline)
{
    if (!sem->is_simple || sem->free_units == 0)
        return wait_in_general(sem, units, deadline);
    struct hold *hold = &sem->only_hold;
    hold->holder = current_thread();
    hold->taken.site = thread_call_site(current_thread());
    hold->units = 1;
    list_append(&current_thread()->holds, &hold->in_thread);
    sem->free_units = 0;
    trace("lock mutex=%s value=0", sem->waiters.name);
    return 0;
}

/* Units have just been given back, and there are waiters. */
static void hand_over(struct owned_semaphore *sem)
{
    if (sem->quiet || sem->style == TS_STYLE_RWLOCK) {
        trace_give(sem, 0);
        serve_waiters(sem);
        return;
    }
    struct thread *waiter = wait_queue_first(&sem->waiters);
    trace("%s=%s value=%d wakes=%s",
          sem->style == TS_STYLE_SEMAPHORE ? "signal sem" : "unlock mutex", sem->waiters.name,
          1 - sem->waiters.length, waiter->name->text);
    wait_queue_release(waiter, grant(sem, waiter, 1));
}

static HOT_PATH NEVER_INLINED int signal_in_general(struct owned_semaphore *sem)
{
    struct thread *self = current_thread();
    struct hold *hold = owned_hold_of(sem, self);
    if (!hold)
        return -EPERM;
    if (hold->extra_locks > 0) {
        trace_unless(sem->quiet, "relock mutex=%s depth=%d", sem->waiters.name, hold->extra_locks);
        hold->extra_locks--;
        return 0;
    }

    if (hold->units == 1 || (sem->style == TS_STYLE_RWLOCK && hold->units == sem->units)) {
        remove_hold(hold);
    } else {
        hold->units--;
        sem->free_units++;
    }
    if (sem->health == OWNED_REPAIRING) {
        sem->health = OWNED_BROKEN;
        wait_queue_wake_all(&sem->waiters, -ENOTRECOVERABLE);
        inheritance_update(self);
        inheritance_update_holders(sem);
    }

    bool contended = sem->waiters.length > 0;
    if (contended)
        hand_over(sem);
    else
        trace_give(sem, sem->free_units);
    if (sem->protocol == TS_PROTOCOL_CEILING || (contended && sem->protocol != TS_PROTOCOL_NONE)) {
        inheritance_update(self);
        if (sem->protocol == TS_PROTOCOL_CEILING || sem->waiters.length > 0 || sem->units > 1)
            inheritance_update_holders(sem);
    }
    return 0;
}

int owned_signal(struct owned_semaphore *sem)
{
    struct hold *hold = &sem->only_hold;
    if (!sem->is_simple || hold->holder != current_thread() || sem->waiters.length > 0)
        return signal_in_general(sem);
    list_remove(&hold->in_thread);
    hold->holder = NULL;
    hold->units = 0;
    sem->free_units = 1;
    trace("unlock mutex=%s value=1", sem->waiters.name);
    return 0;
}

static void orphan(struct hold *hold, const struct thread *name_giver)
{
    list_remove(&hold->in_thread);
    hold->holder = NULL;
    hold->taken.thread = name_giver->name;
    hold->taken.id = name_giver->id;
}

int owned_copy_hold(struct owned_semaphore *sem, const struct hold *model, struct thread *holder)
{
    struct thread *taker = holder ? holder : current_thread();
    if (model->units > sem->free_units || !prepare_hold(sem, taker))
        return -ENOMEM;
    struct hold *hold = add_hold(sem, taker);
    hold->units = model->units;
    hold->extra_locks = model->extra_locks;
    hold->taken.site = model->taken.site;
    sem->free_units -= model->units;
    if (holder)
        inheritance_update(holder);
    else
        orphan(hold, model->holder);
    return 0;
}

void owned_abandon_all(struct thread *thread)
{
    heap_free(thread->spare_hold);
    thread->spare_hold = NULL;
    while (!list_is_empty(&thread->holds)) {
        struct hold *hold = container_of(thread->holds.next, struct hold, in_thread);
        struct owned_semaphore *sem = hold->sem;
        trace_unless(sem->quiet, "abandon lock=%s", sem->waiters.name);
        if (sem->robust) {
            remove_hold(hold);
            sem->health = OWNED_ORPHANED;
            serve_waiters(sem);
            inheritance_update_holders(sem);
        } else {
            orphan(hold, thread);
            /* It may have been the last that could free a unit for a cycle of other holders. */
            if (sem->waiters.length > 0)
                deadlock_check(wait_queue_first(&sem->waiters));
        }
    }
}

void owned_dissolve(struct owned_semaphore *sem)
{
    wait_queue_wake_all(&sem->waiters, -EINVAL);
    list_for_each_safe (struct hold, hold, &sem->holds, in_semaphore) {
        struct thread *holder = hold->holder;
        remove_hold(hold);
        if (holder)
            inheritance_update(holder);
    }
    sem->health = OWNED_BROKEN;
    sem->is_simple = false;
}

static void gave_up(struct wait_queue *waiters)
{
    serve_waiters(semaphore_of(waiters)); /* readers may have queued behind a writer */
    inheritance_update_holders(semaphore_of(waiters));
}

static void explain(struct wait_queue *waiters)
{
    list_for_each (struct hold, hold, &semaphore_of(waiters)->holds, in_semaphore) {
        struct footprint taken = hold->holder ? thread_footprint(hold->holder) : hold->taken;
        taken.site = hold->taken.site;
        console_print_footprint("held by", &taken);
    }
}

static bool is_sound(struct wait_queue *waiters)
{
    const struct owned_semaphore *sem = semaphore_of(waiters);
    int units = sem->free_units;
    list_for_each (struct hold, hold, &sem->holds, in_semaphore)
        units += hold->units;
    return units == sem->units && (sem->free_units == 0 || sem->style == TS_STYLE_RWLOCK);
}

static const struct wait_hooks hooks = {gave_up, explain, is_sound};
