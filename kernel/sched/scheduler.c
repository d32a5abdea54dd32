#include "sched/scheduler.h"

#include "options.h"
#include "sync/check.h"
#include "sync/irq.h"
#include "sync/xchg_lock.h"
#include "trace/event.h"
#include "trace/report.h"
#include "x86/apic.h"
#include "x86/clock.h"
#include "x86/turns.h"

const struct policy *policy;

static struct xchg_lock lock = {.name = "scheduler"};

/* Long enough for a thread to get back to its own code, however short the quantum. */
static uint64_t shortest_slice;

static bool needs_care; /* there are several CPUs, or --check */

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
    needs_care = cpu_count > 1 || options.check;

    if (!options.clock_counts_instructions)
        shortest_slice = 50 * MICROSECOND;
    else /* CPUs that share the clock use up each other's slices */
        shortest_slice = (2 * cpu_count - 1) * MICROSECOND;
}

static int count_busy_cpus(void)
{
    int count = 0;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        count += !thread_is_idle(cpu->thread) || cpu->thread->must_yield;
    return count;
}

/* An idle CPU needs its turns too, if it may be the one that gets a timer's interrupt. */
static NEVER_INLINED void arrange_turns(void)
{
    turn_set_needed(count_busy_cpus() > (timer_next() == NEVER ? 1 : 0));
}

static NEVER_INLINED void interrupt_cpu(const struct cpu *cpu)
{
    apic_send(cpu, VECTOR_RESCHEDULE);
    arrange_turns();
}

void sched_interrupt(struct thread *thread)
{
    thread->must_yield = true;
    if (thread != current_thread())
        interrupt_cpu(thread->cpu);
}

/* The running thread with the least claim to its CPU, of those that are not leaving it already. */
static NEVER_INLINED struct thread *weakest_running(void)
{
    struct thread *weakest = NULL;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++) {
        struct thread *thread = cpu->thread;
        if (thread->must_yield || thread->state != THREAD_RUNNING)
            continue;
        if (thread_is_idle(thread))
            return thread;
        if (thread_allows_interrupts(thread) && (!weakest || policy->outranks(weakest, thread)))
            weakest = thread;
    }
    return weakest;
}

static void find_cpu_for(struct thread *ready)
{
    if (!ready)
        return;
    struct thread *weakest = cpu_count == 1 ? current_thread() : weakest_running();
    if (weakest && (thread_is_idle(weakest) || policy->outranks(ready, weakest)))
        sched_interrupt(weakest);
}

void sched_make_ready(struct thread *thread, enum ready_reason reason)
{
    thread->state = THREAD_READY;
    policy->add(thread, reason);
    find_cpu_for(thread);
}

static NEVER_INLINED void limit_slice(struct thread *self, uint64_t length)
{
    self->slice_left = 0;
    self->cpu->slice_end = clock_now() + MAX(length, shortest_slice);
    clock_interrupt_by(self->cpu, self->cpu->slice_end);
}

/* The slice starts only now, so that the switch and its trace do not eat into it. */
static void start_slice(struct thread *self)
{
    self->cpu->slice_end = NEVER;
    if (thread_is_idle(self))
        return;
    uint64_t length = self->slice_left ? self->slice_left : policy->slice(self);
    if (length != NEVER)
        limit_slice(self, length);
}

/* A thread whose wait ended before it could stop is queued already, and a charge may move it. */
static NEVER_INLINED void charge_in_policy(struct thread *self, uint64_t used)
{
    bool is_queued = self->state == THREAD_READY;
    if (is_queued)
        policy->remove(self);
    policy->charge(self, used);
    if (is_queued)
        policy->add(self, READY_WOKEN);
}

/* Brings the running thread's account up to now. */
static void charge(struct thread *self, struct cpu *cpu)
{
    uint64_t used = clock_now() - cpu->charged_until;
    cpu->charged_until += used;
    self->cpu_time += used;
    if (policy->charge && !thread_is_idle(self))
        charge_in_policy(self, used);
}

/* Returns false if the slice is as good as used up. */
static NEVER_INLINED bool keep_rest_of_slice(struct thread *self, const struct cpu *cpu)
{
    if (cpu->charged_until + sched_remnant() < cpu->slice_end)
        self->slice_left = cpu->slice_end - cpu->charged_until;
    return self->slice_left > 0;
}

/* Puts the running thread, which has just been charged, back in the ready queue. */
static void step_down(struct thread *self, const struct cpu *cpu)
{
    self->state = THREAD_READY;
    if (thread_is_idle(self))
        return;
    enum ready_reason reason = READY_PREEMPTED;
    if (self->gives_up_place)
        reason = READY_YIELDED;
    else if (cpu->slice_end != NEVER && !keep_rest_of_slice(self, cpu))
        reason = READY_EXPIRED;
    policy->add(self, reason);
}

static NEVER_INLINED void finish_choice(void)
{
    if (cpu_count > 1) {
        find_cpu_for(policy->first());
        arrange_turns();
    }
    if (options.check)
        check_everything();
}

/* Gives this CPU to the thread that most deserves it, which may be the caller again. */
static HOT_PATH NEVER_INLINED void schedule(struct thread *self)
{
    struct cpu *cpu = self->cpu;
    if (self->irq_depth != 1)
        panic("%s would sleep while it holds a spinlock other than the scheduler's",
              self->name->text);

    charge(self, cpu);
    if (self->state == THREAD_RUNNING)
        step_down(self, cpu);
    self->must_yield = self->gives_up_place = false;

    struct thread *next = policy->first();
    if (next)
        policy->remove(next);
    else
        next = cpu->idle_thread;
    next->state = THREAD_RUNNING;
    next->cpu = cpu;
    cpu->thread = next;

    if (needs_care)
        finish_choice();
    if (next != self) {
        trace_detail("switch to=%s state=%s", next->name->text, thread_state_word(self->state));
        context_switch(cpu, self, next);
    }
    start_slice(self);
}

void sched_stop(void)
{
    schedule(current_thread());
}

static void take_lock(void)
{
    if (needs_care)
        xchg_lock_take(&lock);
}

static void give_lock(void)
{
    if (needs_care)
        xchg_lock_give(&lock);
}

void sched_enter(void)
{
    start_slice(current_thread());
    give_lock();
    irq_restore();
}

void sched_lock(void)
{
    irq_disable();
    take_lock();
}

void sched_lock_on_entry(struct thread *self)
{
    self->irq_depth = 1;
    take_lock();
}

/* `returning` says that the caller's next step is the return to ring 3. */
static void yield_if_asked(struct thread *self, bool returning)
{
    if (self->must_yield &&
        (returning ? thread_allows_interrupts(self) : options.preempt && irq_will_be_restored()))
        schedule(self);
}

static RARELY_CALLED void let_go_with_care(bool returning)
{
    if (options.check)
        check_everything();
    yield_if_asked(current_thread(), returning);
    give_lock();
    turn_pass_if_over(); /* the CPU whose turn it is may have found the lock taken */
}

void sched_unlock(void)
{
    needs_care ? let_go_with_care(false) : yield_if_asked(current_thread(), false);
    irq_restore();
}

void sched_unlock_on_return(struct thread *self)
{
    needs_care ? let_go_with_care(true) : yield_if_asked(self, true);
    self->irq_depth = 0;
}

void sched_unlock_in_call(void)
{
    current_thread()->irq_eflags = thread_user_frame(current_thread())->eflags;
    sched_unlock();
}

void sched_excuse(uint64_t since)
{
    struct cpu *cpu = current_thread()->cpu;
    if (cpu->slice_end != NEVER)
        cpu->slice_end += clock_now() - since;
}

HOT_PATH NEVER_INLINED void sched_preempt(void)
{
    sched_lock();
    schedule(current_thread());
    give_lock();
    irq_restore();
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
        sched_make_ready(thread, falls ? READY_PREEMPTED : READY_RAISED);
        return;
    }
    thread->effective_priority = priority;
    if (thread->state == THREAD_RUNNING && falls && !thread->must_yield)
        find_cpu_for(policy->first());
}

void sched_set_effective_urgency(struct thread *thread, uint64_t urgency)
{
    bool falls = urgency < thread->effective_urgency;
    if (thread->state == THREAD_READY)
        policy->remove(thread);
    thread->effective_urgency = urgency;
    if (thread->state == THREAD_READY)
        sched_make_ready(thread, falls ? READY_PREEMPTED : READY_RAISED);
    else if (thread->state == THREAD_RUNNING && falls && !thread->must_yield)
        find_cpu_for(policy->first());
}

void sched_hand_over(void)
{
    struct cpu *own = current_thread()->cpu;
    for (struct cpu *cpu = cpus; cpu < cpus + cpu_count; cpu++)
        if (cpu != own && cpu->alarm > timer_next())
            interrupt_cpu(cpu);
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
    if (now < cpu->slice_end)
        clock_interrupt_by(cpu, cpu->slice_end);
    else
        self->must_yield = true;
    clock_interrupt_by(cpu, timer_next());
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
