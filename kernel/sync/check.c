/* This states each invariant directly, and shares no code with inheritance.c, which it judges. */
#include "sync/check.h"

#include "sched/scheduler.h"
#include "sync/owned.h"

#define REQUIRE(thread, condition, complaint)                                                      \
    ((condition) ? (void)0 : panic("check: %s %s", (thread)->name->text, complaint))

static void check_links(const struct thread *thread, const struct list *link)
{
    REQUIRE(thread, link->next->previous == link && link->previous->next == link,
            "is in a list whose links are broken");
}

static void check_queue(const struct thread *first, struct wait_queue *queue)
{
    int length = 0;
    const struct thread *ahead = NULL;
    list_for_each (struct thread, waiter, &queue->threads, queue_link) {
        REQUIRE(waiter, waiter->blocked_in == queue, "is in a queue that it does not wait in");
        REQUIRE(waiter, !ahead || wait_queue_precedes(queue, ahead, waiter),
                "is out of order in its queue");
        ahead = waiter;
        length++;
    }
    REQUIRE(first, length == queue->length, "waits in a queue whose length is wrong");
    REQUIRE(first, !queue->hooks || !queue->hooks->is_sound || queue->hooks->is_sound(queue),
            "waits for something whose value does not match its queue");
}

static void check_state(const struct thread *thread)
{
    struct wait_queue *queue = thread->blocked_in;
    REQUIRE(thread, (thread->state == THREAD_BLOCKED) == (queue != NULL),
            "must be in a wait queue exactly while it is blocked");
    REQUIRE(thread, queue || thread->timeout.place == 0, "has a timeout but does not wait");
    if (queue) {
        check_links(thread, &thread->queue_link);
        if (thread == wait_queue_first(queue))
            check_queue(thread, queue);
    } else if (thread->state == THREAD_RUNNING) {
        REQUIRE(thread, thread->cpu->thread == thread, "runs on a CPU that runs another");
    }
}

static void check_priority(const struct thread *thread)
{
    int highest = thread->base_priority;
    list_for_each (struct hold, hold, &thread->holds, in_thread) {
        const struct owned_semaphore *sem = hold->sem;
        check_links(thread, &hold->in_semaphore);
        REQUIRE(thread, hold->holder == thread && hold->units > 0,
                "has a hold that is not its own");
        if (sem->protocol == TS_PROTOCOL_CEILING)
            highest = MAX(highest, sem->ceiling);
        if (sem->protocol == TS_PROTOCOL_INHERIT)
            list_for_each (struct thread, waiter, &sem->waiters.threads, queue_link)
                highest = MAX(highest, waiter->effective_priority);
    }
    if (thread->effective_priority != highest)
        panic("check: %s has effective priority %d, but the invariant gives %d", thread->name->text,
              thread->effective_priority, highest);
}

/* Its urgency is the highest that comes with its effective priority. */
static void check_urgency(const struct thread *thread)
{
    int priority = thread->effective_priority;
    uint64_t highest = thread->base_priority == priority ? thread->base_urgency : 0;
    list_for_each (struct hold, hold, &thread->holds, in_thread)
        if (hold->sem->protocol == TS_PROTOCOL_INHERIT)
            list_for_each (struct thread, waiter, &hold->sem->waiters.threads, queue_link)
                if (waiter->effective_priority == priority)
                    highest = MAX(highest, waiter->effective_urgency);
    REQUIRE(thread, thread->effective_urgency == highest, "has not the urgency that it is owed");
}

/* A ready thread may outrank a running one only while some CPU is on its way to the scheduler. */
static void check_ready(const struct thread *thread)
{
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        if (cpu->thread->must_yield || !thread_allows_interrupts(cpu->thread))
            return;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        REQUIRE(thread, cpu->thread != cpu->idle_thread && !policy->outranks(thread, cpu->thread),
                "is ready while a CPU does something less urgent");
}

void check_everything(void)
{
    uint64_t start = clock_now();
    list_for_each (struct thread, thread, &all_threads, in_all) {
        check_state(thread);
        check_priority(thread);
        check_urgency(thread);
        if (thread->state == THREAD_READY)
            check_ready(thread);
    }
    sched_excuse(start);
}
