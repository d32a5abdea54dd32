/*
 * stride: threads share the CPU in proportion to their tickets. As it stands they share it equally.
 * labs/stride/README.md has the rules, and sched/policy.h the interface.
 *
 * A thread's `tickets` are from 1 to TICKETS_MAX, and may change at any time. Its `policy_data` is
 * yours, and starts as zeros. You may keep the queue in sched/ready_heap.h, or in a list.
 */
#include "sched/policy.h"

static struct list everybody = LIST_EMPTY(everybody);

/* The thread has just run for this long, however its turn ended. It is not in the queue. */
static void charge(struct thread *thread, uint64_t nanoseconds)
{
    (void)thread, (void)nanoseconds;
}

/* A READY_NEW or READY_WOKEN thread earns nothing for the time that it was away, and owes no less.
 */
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

/* The thread with the lowest pass, which stays in the queue; or NULL. */
static struct thread *first(void)
{
    if (list_is_empty(&everybody))
        return NULL;
    return container_of(everybody.next, struct thread, queue_link);
}

SCHED_POLICY(stride) = {
    .name = "stride",
    .add = add,
    .remove = remove,
    .first = first,
    .outranks = sched_never_outranks,
    .slice = sched_one_quantum,
    .charge = charge,
};
