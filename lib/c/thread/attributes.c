/* The attributes with which a thread is created. */
#include "abi/memory.h"
#include "c/thread/thread.h"

PUBLIC int pthread_attr_init(pthread_attr_t *attr)
{
    *attr = (pthread_attr_t){.__stack_size = STACK_SIZE_DEFAULT, .__guard_size = PAGE_SIZE};
    return 0;
}

PUBLIC int pthread_attr_destroy(pthread_attr_t *attr)
{
    return destroy_attributes(attr);
}

PUBLIC int pthread_getattr_np(pthread_t thread, pthread_attr_t *attr)
{
    struct thread_info info = {0};
    int result = system_call(CALL_SITE, SYS_thread_info, id_of(thread), &info);
    if (result < 0)
        return -result;
    *attr = (pthread_attr_t){
        .__detach_state = info.detached ? PTHREAD_CREATE_DETACHED : PTHREAD_CREATE_JOINABLE,
        .__policy = info.class,
        .__priority = info.base_priority,
        .__stack = (void *)info.stack,
        .__stack_size = info.stack_size,
        .__guard_size = PAGE_SIZE,
    };
    return 0;
}

PUBLIC int pthread_attr_setdetachstate(pthread_attr_t *attr, int state)
{
    return set_in_range(&attr->__detach_state, state, PTHREAD_CREATE_JOINABLE,
                        PTHREAD_CREATE_DETACHED);
}

PUBLIC int pthread_attr_getdetachstate(const pthread_attr_t *attr, int *state)
{
    *state = attr->__detach_state;
    return 0;
}

PUBLIC int pthread_attr_setinheritsched(pthread_attr_t *attr, int inherit)
{
    return set_in_range(&attr->__inherit, inherit, PTHREAD_INHERIT_SCHED, PTHREAD_EXPLICIT_SCHED);
}

PUBLIC int pthread_attr_getinheritsched(const pthread_attr_t *attr, int *inherit)
{
    *inherit = attr->__inherit;
    return 0;
}

PUBLIC int pthread_attr_setschedpolicy(pthread_attr_t *attr, int policy)
{
    return set_in_range(&attr->__policy, policy, SCHED_OTHER, SCHED_RR);
}

PUBLIC int pthread_attr_getschedpolicy(const pthread_attr_t *attr, int *policy)
{
    *policy = attr->__policy;
    return 0;
}

PUBLIC int pthread_attr_setschedparam(pthread_attr_t *attr, const struct sched_param *param)
{
    return set_in_range(&attr->__priority, param->sched_priority, lowest_priority(attr->__policy),
                        highest_priority(attr->__policy));
}

PUBLIC int pthread_attr_getschedparam(const pthread_attr_t *attr, struct sched_param *param)
{
    param->sched_priority = attr->__priority;
    return 0;
}

/* Every thread competes with all others in the system, so there is nothing to remember. */
PUBLIC int pthread_attr_setscope(pthread_attr_t *attr, int scope)
{
    (void)attr;
    if (scope == PTHREAD_SCOPE_PROCESS)
        return ENOTSUP;
    return scope == PTHREAD_SCOPE_SYSTEM ? 0 : EINVAL;
}

PUBLIC int pthread_attr_getscope(const pthread_attr_t *attr, int *scope)
{
    (void)attr;
    *scope = PTHREAD_SCOPE_SYSTEM;
    return 0;
}

PUBLIC int pthread_attr_setstacksize(pthread_attr_t *attr, size_t size)
{
    if (size < STACK_SIZE_MIN)
        return EINVAL;
    attr->__stack_size = size;
    return 0;
}

PUBLIC int pthread_attr_getstacksize(const pthread_attr_t *attr, size_t *size)
{
    *size = attr->__stack_size;
    return 0;
}

PUBLIC int pthread_attr_setstack(pthread_attr_t *attr, void *stack, size_t size)
{
    if (size < STACK_SIZE_MIN || size > UINTPTR_MAX - (uintptr_t)stack)
        return EINVAL;
    attr->__stack = stack;
    attr->__stack_size = size;
    return 0;
}

PUBLIC int pthread_attr_getstack(const pthread_attr_t *attr, void **stack, size_t *size)
{
    *stack = attr->__stack;
    *size = attr->__stack_size;
    return 0;
}

/* One page is always enough: programs are compiled to touch every page of a large frame. */
PUBLIC int pthread_attr_setguardsize(pthread_attr_t *attr, size_t size)
{
    attr->__guard_size = size;
    return 0;
}

PUBLIC int pthread_attr_getguardsize(const pthread_attr_t *attr, size_t *size)
{
    *size = attr->__guard_size;
    return 0;
}
