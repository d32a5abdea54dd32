#include "sched/scheduler.h"

#include "options.h"
#include "sync/check.h"
#include "sync/irq.h"
#include "sync/xchg_lock.h"
#include "trace/event.h"
#include "trace/report.h"
#include "x86/apic.h"
#include "x86/clock.h"

const struct policy *policy;

static struct xchg_lock lock = {.name = "scheduler"};

/* Long enough for a thread to get back to its own code, however short the quantum. */
static uint64_t shortest_slice;

void sched_init(void)
{
    extern const struct policy policies_start[], policies_end[];
    for (const struct policy *each = policies_start; each < policies_end; each++)
        if (strcmp(each->name, options.sched) == 0)
            policy = each;
    if (!policy)
        report_boot_error("the kernel has no policy named %s", options.sched);
    if (policy->init)
        policy->init();

    if (!options.clock_counts_instructions)
        shortest_slice = 50 * MICROSECOND;
    else /* CPUs that share the clock use up each other's slices */
        shortest_slice = (2 * cpu_count - 1) * MICROSECOND;
}

static bool is_idle(const struct thread *thread)
{
    return thread == thread->cpu->idle_thread;
}

static int count_busy_cpus(void)
{
    int count = 0;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        count += !is_idle(cpu->thread) || cpu->thread->must_yield;
    return count;
}

void sched_interrupt(struct thread *thread)
{
    thread->must_yield = true;
    if (thread != current_thread()) {
        apic_send(thread->cpu, VECTOR_RESCHEDULE);
        clock_take_turns(count_busy_cpus() > 1);
    }
}

/* The running thread with the least claim to its CPU, of those that are not leaving it already. */
static struct thread *weakest_running(void)
{
    struct thread *weakest = NULL;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++) {
        struct thread *thread = cpu->thread;
        if (thread->must_yield || thread->state != THREAD_RUNNING)
            continue;
        if (is_idle(thread))
            return thread;
        if (thread_allows_interrupts(thread) && (!weakest || policy->outranks(weakest, thread)))
            weakest = thread;
    }
    return weakest;
}

static void find_cpu_for(struct thread *ready)
{
    struct thread *weakest = ready ? weakest_running() : NULL;
    if (weakest && (is_idle(weakest) || policy->outranks(ready, weakest)))
        sched_interrupt(weakest);
}

void sched_make_ready(struct thread *thread, enum ready_reason reason)
{
    thread->state = THREAD_READY;
    policy->add(thread, reason);
    find_cpu_for(thread);
}

static void set_alarm(struct cpu *cpu)
{
    uint64_t next_timer = timer_next();
    clock_interrupt_by(cpu, MIN(cpu->slice_end, next_timer));
}

/* The slice starts only now, so that the switch and its trace do not eat into it. */
static void start_slice(struct thread *self)
{
    uint64_t length = self->slice_left;
    if (length == 0)
        length = is_idle(self) ? NEVER : policy->slice(self);
    self->slice_left = 0;
    self->cpu->slice_end = length == NEVER ? NEVER : clock_now() + MAX(length, shortest_slice);
    set_alarm(self->cpu);
}

/* Puts the running thread back in the ready queue. */
static void step_down(struct thread *self, uint64_t now)
{
    uint64_t slice_end = self->cpu->slice_end;
    enum ready_reason reason = self->gives_up_place ? READY_YIELDED
                               : now >= slice_end   ? READY_EXPIRED
                                                    : READY_PREEMPTED;
    if (reason == READY_PREEMPTED && slice_end != NEVER)
        self->slice_left = slice_end - now;
    self->state = THREAD_READY;
    policy->add(self, reason);
}

/* Gives this CPU to the thread that most deserves it, which may be the caller again. */
static void schedule(void)
{
    struct thread *self = current_thread();
    struct cpu *cpu = self->cpu;
    ASSERT(sched_is_locked());
    if (self->spinlocks_held > 1)
        panic("%s would sleep while it holds a spinlock", self->name->text);

    uint64_t now = clock_now();
    if (is_idle(self)) {
        self->state = THREAD_READY;
    } else {
        self->cpu_time += now - cpu->charged_until;
        if (policy->charge)
            policy->charge(self, now - cpu->charged_until);
        if (self->state == THREAD_RUNNING)
            step_down(self, now);
    }
    cpu->charged_until = now;
    self->must_yield = self->gives_up_place = false;

    struct thread *next = policy->first();
    if (next)
        policy->remove(next);
    else
        next = cpu->idle_thread;
    next->state = THREAD_RUNNING;
    next->cpu = cpu;
    cpu->thread = next;

    if (cpu_count > 1) {
        find_cpu_for(policy->first());
        clock_take_turns(count_busy_cpus() > 1);
    }
    if (options.check)
        check_everything();
    if (next != self) {
        trace_detail("switch to=%s state=%s", next->name->text, thread_state_word(self->state));
        context_switch(cpu, self, next);
    }
    start_slice(self);
}

void sched_stop(void)
{
    schedule();
}

void sched_enter(void)
{
    start_slice(current_thread());
    xchg_lock_release(&lock);
}

void sched_lock(void)
{
    xchg_lock_acquire(&lock);
}

void sched_unlock(void)
{
    if (options.check)
        check_everything();
    if (current_thread()->must_yield && options.preempt && irq_will_be_restored())
        schedule();
    xchg_lock_release(&lock);
}

bool sched_is_locked(void)
{
    return xchg_lock_is_mine(&lock);
}

void sched_preempt(void)
{
    xchg_lock_acquire(&lock);
    schedule();
    xchg_lock_release(&lock);
}

void sched_send_to_back(struct thread *thread)
{
    if (thread->state == THREAD_READY) {
        policy->remove(thread);
        policy->add(thread, READY_YIELDED);
    } else if (thread->state == THREAD_RUNNING) {
        thread->gives_up_place = true;
        sched_interrupt(thread);
    }
}

void sched_set_effective_priority(struct thread *thread, int priority)
{
    bool falls = priority < thread->effective_priority;
    if (thread->state == THREAD_READY) {
        /* POSIX: a thread that falls goes ahead of its new equals, and one that rises, behind. */
        policy->remove(thread);
        thread->effective_priority = priority;
        sched_make_ready(thread, falls ? READY_PREEMPTED : READY_YIELDED);
        return;
    }
    thread->effective_priority = priority;
    if (thread->state == THREAD_RUNNING && falls)
        find_cpu_for(policy->first());
}

void sched_hand_over(void)
{
    struct cpu *own = current_thread()->cpu;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        if (cpu != own && cpu->alarm > timer_next())
            apic_send(cpu, VECTOR_RESCHEDULE);
    find_cpu_for(policy->first());
}

void sched_handle_interrupt(bool from_timer)
{
    struct thread *self = current_thread();
    struct cpu *cpu = self->cpu;
    uint64_t now = clock_now();
    if (from_timer)
        cpu->alarm = NEVER;
    timer_expire_until(now);
    if (now < cpu->slice_end) {
        set_alarm(cpu);
    } else {
        self->must_yield = true;
        clock_interrupt_by(cpu, timer_next());
    }
}

uint64_t sched_cpu_time(const struct thread *thread)
{
    bool running = thread->state == THREAD_RUNNING;
    return thread->cpu_time + (running ? clock_now() - thread->cpu->charged_until : 0);
}

bool sched_is_still(void)
{
    return count_busy_cpus() == 0 && !policy->first() && timer_next() == NEVER;
}
