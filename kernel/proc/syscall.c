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

static RARELY_CALLED _Noreturn void refuse(int error)
{
    thread_user_frame(current_thread())->eax = error;
    trap_return_to_user();
}

static struct trap_frame *admit(const struct thread *self, uint32_t number)
{
    if (options.trace == TRACE_ALL)
        trace_call(number);
    if (thread_must_cancel(self))
        refuse(-ECANCELED);
    return thread_user_frame(self);
}

/* Most calls let interrupts in, so that even a long one can be preempted. */
#define RUN_PREEMPTIBLY(number, call)                                                              \
    struct trap_frame *frame = admit(current_thread(), number);                                    \
    if (frame->eflags & EFLAGS_INTERRUPTS)                                                         \
        interrupts_on();                                                                           \
    frame->eax = (call);                                                                           \
    interrupts_off();                                                                              \
    trap_return_to_user()

/* A wait, a signal or a message is short and needs the scheduler lock, so interrupts stay off. */
#define RUN_LOCKED(number, call)                                                                   \
    struct thread *self = current_thread();                                                        \
    struct trap_frame *frame = admit(self, number);                                                \
    sched_lock_on_entry(self);                                                                     \
    frame->eax = (call);                                                                           \
    sched_unlock_on_return(self);                                                                  \
    trap_return_without_yielding(self)

static HOT_PATH _Noreturn void route_any(uint32_t number)
{
    if (number >= SYSCALL_COUNT)
        refuse(-ENOSYS);
    RUN_PREEMPTIBLY(number, handlers[number](frame->ebx, frame->ecx, frame->edx));
}

/* A frequent call has a route of its own, which the optimizer makes one function with the call. */
#define ROUTE(name, run, ...)                                                                      \
    static HOT_PATH _Noreturn void route_##name(uint32_t number)                                   \
    {                                                                                              \
        (void)number;                                                                              \
        run(SYS_##name, sys_##name(__VA_ARGS__));                                                  \
    }

ROUTE(sem_wait, RUN_LOCKED, frame->ebx, frame->ecx)
ROUTE(sem_signal, RUN_LOCKED, frame->ebx)
ROUTE(owned_wait, RUN_LOCKED, frame->ebx, frame->ecx, (int)frame->edx)
ROUTE(owned_signal, RUN_LOCKED, frame->ebx)
ROUTE(message_send, RUN_LOCKED, (int)frame->ebx, frame->ecx, frame->edx)
ROUTE(message_receive, RUN_LOCKED, (int)frame->ebx, frame->ecx, frame->edx)
ROUTE(read, RUN_PREEMPTIBLY, (int)frame->ebx, frame->ecx, frame->edx)
ROUTE(write, RUN_PREEMPTIBLY, (int)frame->ebx, frame->ecx, frame->edx)

/* Where syscall_entry goes for each number. None of them returns. */
#pragma GCC diagnostic ignored "-Woverride-init"
CALLED_FROM_ASSEMBLY void (*const syscall_routes[UINT8_MAX + 1])(uint32_t number) = {
    [0 ... UINT8_MAX] = route_any,
    [SYS_sem_wait] = route_sem_wait,
    [SYS_sem_signal] = route_sem_signal,
    [SYS_owned_wait] = route_owned_wait,
    [SYS_owned_signal] = route_owned_signal,
    [SYS_message_send] = route_message_send,
    [SYS_message_receive] = route_message_receive,
    [SYS_read] = route_read,
    [SYS_write] = route_write,
};
