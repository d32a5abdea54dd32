/* Interrupts, the kernel's figures, and its demonstrations. */
#include <turnstile/hardware.h>
#include <turnstile/kernel.h>

#include "abi/system.h"
#include "c/thread/thread.h"

_Static_assert((int)TS_GUARD_SEMAPHORE == (int)GUARD_SEMAPHORE, "the two lists of guards agree");

PUBLIC int ts_interrupts_disable(void)
{
    return system_call(CALL_SITE, SYS_interrupts, false);
}

PUBLIC int ts_interrupts_enable(void)
{
    return system_call(CALL_SITE, SYS_interrupts, true);
}

PUBLIC struct ts_system ts_system_info(void)
{
    struct system_info info = {0};
    system_call(CALL_SITE, SYS_system_info, &info);
    return (struct ts_system){
        .cpus = info.cpus,
        .seed = info.seed,
        .quantum = info.quantum,
        .tracing = info.tracing,
        .free_frames = info.free_frames,
        .threads = info.threads,
        .processes = info.processes,
    };
}

PUBLIC unsigned ts_seed(void)
{
    return __seed;
}

PUBLIC int ts_kernel_count(enum ts_guard guard, int times)
{
    return posix_result(system_call(CALL_SITE, SYS_demo_count, guard, times));
}

PUBLIC int ts_kernel_compute(unsigned microseconds)
{
    return error_of(system_call(CALL_SITE, SYS_demo_compute, microseconds));
}
