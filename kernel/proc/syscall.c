#include "proc/syscall.h"

#include "sched/scheduler.h"
#include "trace/event.h"

/* Every argument is 32 bits in a register, so a function that has fewer just ignores the rest. */
typedef int handler(uint32_t, uint32_t, uint32_t);

static handler *const handlers[SYSCALL_COUNT] = {
#define SYSCALL_HANDLER(name, parameters) (handler *)(void (*)(void))sys_##name,
    SYSCALLS(SYSCALL_HANDLER)
#undef SYSCALL_HANDLER
};

static RARELY_CALLED void trace_call(uint32_t number)
{
    static const char *const names[SYSCALL_COUNT] = {
#define SYSCALL_NAME(name, parameters) #name,
        SYSCALLS(SYSCALL_NAME)
#undef SYSCALL_NAME
    };
    sched_lock();
    trace("syscall name=%s", names[number]);
    sched_unlock();
}

/* Most calls let interrupts in, so that even a long one can be preempted. */
static HOT_PATH NEVER_INLINED _Noreturn void run_preemptibly(uint32_t number)
{
    struct trap_frame *frame = thread_user_frame(current_thread());
    if (frame->eflags & EFLAGS_INTERRUPTS)
        interrupts_on();
    int result = handlers[number](frame->ebx, frame->ecx, frame->edx);
    interrupts_off();
    thread_user_frame(current_thread())->eax = result;
    trap_return_to_user();
}

/* A wait or a signal is short and needs the scheduler lock throughout, so interrupts stay off. */
#define RUN_LOCKED(call)                                                                           \
    (sched_lock_on_entry(), frame->eax = (call), sched_unlock_on_return(),                         \
     trap_return_without_yielding())

static RARELY_CALLED _Noreturn void refuse(int error)
{
    thread_user_frame(current_thread())->eax = error;
    trap_return_to_user();
}

CALLED_FROM_ASSEMBLY HOT_PATH _Noreturn void syscall_handle(void)
{
    struct trap_frame *frame = thread_user_frame(current_thread());
    uint32_t number = frame->eax & ~SYSCALL_CANCELLABLE;
    if (options.trace == TRACE_ALL && number < SYSCALL_COUNT)
        trace_call(number);
    if (thread_must_cancel(current_thread()))
        refuse(-ECANCELED);

    switch (number) {
    case SYS_sem_wait:
        RUN_LOCKED(sys_sem_wait(frame->ebx, frame->ecx));
    case SYS_sem_signal:
        RUN_LOCKED(sys_sem_signal(frame->ebx));
    case SYS_owned_wait:
        RUN_LOCKED(sys_owned_wait(frame->ebx, frame->ecx, (int)frame->edx));
    case SYS_owned_signal:
        RUN_LOCKED(sys_owned_signal(frame->ebx));
    default:
        if (number >= SYSCALL_COUNT)
            refuse(-ENOSYS);
        run_preemptibly(number);
    }
}
