/*
 * pthread_once. Every call takes the control's mutex, even after the function has run: so the
 * kernel sees that each caller comes after it, and a function that calls itself is a deadlock with
 * a report.
 */
#include "c/thread/thread.h"

static void release(void *lock)
{
    library_unlock(NULL, lock);
}

PUBLIC int pthread_once(pthread_once_t *once, void (*function)(void))
{
    once->__object.flags = TS_QUIET;
    library_lock(CALL_SITE, named(CALL_SITE, &once->__object, "once"));
    /* If the function is cancelled, the next caller runs it again. */
    pthread_cleanup_push(release, &once->__object);
    if (!once->__done)
        function();
    once->__done = true;
    pthread_cleanup_pop(false);
    library_unlock(CALL_SITE, &once->__object);
    return 0;
}
