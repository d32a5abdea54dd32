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

CALLED_FROM_ASSEMBLY void syscall_handle(struct trap_frame *frame)
{
    struct thread *self = current_thread();
    uint32_t number = frame->eax & ~SYSCALL_CANCELLABLE;
    if (thread_allows_interrupts(self))
        interrupts_on();

    int result = -ENOSYS;
    if (thread_must_cancel(self)) {
        result = -ECANCELED;
    } else if (number < SYSCALL_COUNT) {
        if (options.trace == TRACE_ALL)
            trace_call(number);
        result = handlers[number](frame->ebx, frame->ecx, frame->edx);
    }

    interrupts_off();
    frame->eax = result;
    trap_before_return();
}
