/*
 * pthread_once. All controls share one lock and one condition. Every call takes the lock, even
 * after the function has run, so the kernel sees that each caller comes after it.
 */
#include "c/thread/thread.h"

enum progress {
    NOT_RUN = PTHREAD_ONCE_INIT,
    RUNNING,
    DONE
};

static LIBRARY_LOCK(once_lock, "pthread_once");
static struct ts_object ended = {.flags = TS_QUIET, .name = "pthread_once"};

/* Waits while another thread runs the function. Returns whether the caller must run it. */
static bool claim(call_site site, pthread_once_t *once)
{
    library_lock(site, &once_lock);
    while (*once == RUNNING)
        system_call(site, SYS_cond_wait, &ended, &once_lock, WAIT_FOREVER);
    bool mine = *once == NOT_RUN;
    if (mine)
        *once = RUNNING;
    library_unlock(site, &once_lock);
    return mine;
}

static void end_run(call_site site, pthread_once_t *once, enum progress progress)
{
    library_lock(site, &once_lock);
    *once = progress;
    system_call(site, SYS_cond_signal, &ended, true);
    library_unlock(site, &once_lock);
}

/* If the function is cancelled, the next caller runs it again. */
static void abandon(void *once)
{
    end_run(NULL, once, NOT_RUN);
}

PUBLIC int pthread_once(pthread_once_t *once, void (*function)(void))
{
    if (claim(CALL_SITE, once)) {
        pthread_cleanup_push(abandon, once);
        function();
        pthread_cleanup_pop(false);
        end_run(CALL_SITE, once, DONE);
    }
    return 0;
}
