/* A thread's policy and priority, through both of POSIX's interfaces. */
#include "abi/system.h"
#include "c/thread/thread.h"

/* The sched_* functions take an id from the program, in which 0 means the caller. */

static int schedule(call_site site, int id, int class, const struct sched_param *param)
{
    if (id < 0 || !param)
        return -EINVAL;
    return system_call(site, SYS_thread_schedule, id, class, param->sched_priority);
}

static int look_up(call_site site, int id, struct thread_info *info)
{
    return id < 0 ? -EINVAL : system_call(site, SYS_thread_info, id, info);
}

PUBLIC int sched_yield(void)
{
    return posix_result(system_call(CALL_SITE, SYS_yield));
}

PUBLIC int sched_get_priority_min(int policy)
{
    return posix_result(is_policy(policy) ? lowest_priority(policy) : -EINVAL);
}

PUBLIC int sched_get_priority_max(int policy)
{
    return posix_result(is_policy(policy) ? highest_priority(policy) : -EINVAL);
}

PUBLIC int sched_setscheduler(pid_t pid, int policy, const struct sched_param *param)
{
    return posix_result(is_policy(policy) ? schedule(CALL_SITE, pid, policy, param) : -EINVAL);
}

PUBLIC int sched_getscheduler(pid_t pid)
{
    struct thread_info info = {0};
    int result = look_up(CALL_SITE, pid, &info);
    return posix_result(result < 0 ? result : info.class);
}

PUBLIC int sched_setparam(pid_t pid, const struct sched_param *param)
{
    return posix_result(schedule(CALL_SITE, pid, CLASS_INHERIT, param));
}

PUBLIC int sched_getparam(pid_t pid, struct sched_param *param)
{
    struct thread_info info = {0};
    int result = param ? look_up(CALL_SITE, pid, &info) : -EINVAL;
    if (result < 0)
        return posix_result(result);
    param->sched_priority = info.base_priority;
    return 0;
}

PUBLIC int sched_rr_get_interval(pid_t pid, struct timespec *interval)
{
    struct thread_info info = {0};
    struct system_info system = {0};
    int result = look_up(CALL_SITE, pid, &info);
    if (result < 0)
        return posix_result(result);
    system_call(CALL_SITE, SYS_system_info, &system);
    uint32_t microseconds = info.class == CLASS_FIFO ? 0 : system.quantum;
    interval->tv_sec = (time_t)(microseconds / 1000000);
    interval->tv_nsec = (long)(microseconds % 1000000) * 1000;
    return 0;
}

PUBLIC int sched_getcpu(void)
{
    struct thread_info info = {0};
    int result = look_up(CALL_SITE, 0, &info);
    return posix_result(result < 0 ? result : info.cpu);
}

PUBLIC int pthread_yield(void)
{
    return error_of(system_call(CALL_SITE, SYS_yield));
}

PUBLIC int pthread_setschedparam(pthread_t thread, int policy, const struct sched_param *param)
{
    if (!is_policy(policy))
        return EINVAL;
    return error_of(
        system_call(CALL_SITE, SYS_thread_schedule, id_of(thread), policy, param->sched_priority));
}

PUBLIC int pthread_setschedprio(pthread_t thread, int priority)
{
    return error_of(
        system_call(CALL_SITE, SYS_thread_schedule, id_of(thread), CLASS_INHERIT, priority));
}

PUBLIC int pthread_getschedparam(pthread_t thread, int *policy, struct sched_param *param)
{
    struct thread_info info = {0};
    int result = system_call(CALL_SITE, SYS_thread_info, id_of(thread), &info);
    if (result < 0)
        return -result;
    *policy = info.class;
    param->sched_priority = info.base_priority;
    return 0;
}

/* POSIX makes the level a hint, for libraries that share kernel threads out. This one does not. */
static int concurrency;

PUBLIC int pthread_setconcurrency(int level)
{
    return set_in_range(&concurrency, level, 0, INT32_MAX);
}

PUBLIC int pthread_getconcurrency(void)
{
    return concurrency;
}
