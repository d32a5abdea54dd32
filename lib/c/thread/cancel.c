/*
 * Deferred cancellation. The kernel remembers the request. A cancellation point is a system call
 * marked with `__cancellable`, which then fails with ECANCELED; see cancellable_call.
 */
#include "c/thread/thread.h"

void __thread_cancelled(call_site site)
{
    __thread_exit(site, PTHREAD_CANCELED);
}

PUBLIC int pthread_cancel(pthread_t thread)
{
    return error_of(system_call(CALL_SITE, SYS_thread_cancel, id_of(thread)));
}

PUBLIC void pthread_testcancel(void)
{
    cancellable_call(CALL_SITE, SYS_thread_id); /* any call without an effect would do */
}

PUBLIC int pthread_setcancelstate(int state, int *old_state)
{
    if (state != PTHREAD_CANCEL_ENABLE && state != PTHREAD_CANCEL_DISABLE)
        return EINVAL;
    if (old_state)
        *old_state = __cancellable ? PTHREAD_CANCEL_ENABLE : PTHREAD_CANCEL_DISABLE;
    __cancellable = state == PTHREAD_CANCEL_ENABLE ? SYSCALL_CANCELLABLE : 0;
    return 0;
}

PUBLIC int pthread_setcanceltype(int type, int *old_type)
{
    if (type != PTHREAD_CANCEL_DEFERRED && type != PTHREAD_CANCEL_ASYNCHRONOUS)
        return EINVAL;
    if (old_type)
        *old_type = PTHREAD_CANCEL_DEFERRED;
    return type == PTHREAD_CANCEL_DEFERRED ? 0 : ENOTSUP;
}
