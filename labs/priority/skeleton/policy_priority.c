/*
 * priority: the most urgent threads run, and equals take turns. As it stands it knows nothing of
 * priorities. labs/priority/README.md has the task, and sched/policy.h the interface.
 *
 * What counts is a thread's `effective_priority`, from PRIORITY_MIN to PRIORITY_MAX, higher first.
 * It never changes while the thread is in the queue: the core removes it first, and adds it again.
 */
#include "sched/policy.h"
#include "x86/clock.h"

static struct list everybody = LIST_EMPTY(everybody);

/* A READY_PREEMPTED thread goes ahead of its equals. For any other reason, it goes behind them. */
static void add(struct thread *thread, enum ready_reason reason)
{
    (void)reason;
    list_append(&everybody, &thread->queue_link);
}

/* Any thread in the queue, and not just the first. */
static void remove(struct thread *thread)
{
    list_remove(&thread->queue_link);
}

/* The foremost of the most urgent threads, which stays in the queue; or NULL. */
static struct thread *first(void)
{
    if (list_is_empty(&everybody))
        return NULL;
    return container_of(everybody.next, struct thread, queue_link);
}

/* Whether the ready thread `a` should take the CPU from `b` at once. An equal should not. */
static bool outranks(const struct thread *a, const struct thread *b)
{
    (void)a, (void)b;
    return false;
}

/* One quantum; but a thread whose `class` is CLASS_FIFO runs for as long as it likes. */
static uint64_t slice(const struct thread *thread)
{
    (void)thread;
    return sched_quantum();
}

SCHED_POLICY(priority) = {
    .name = "priority",
    .add = add,
    .remove = remove,
    .first = first,
    .outranks = outranks,
    .slice = slice,
};
