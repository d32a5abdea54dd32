/* Sleeping. As it stands, the sleeper spins. labs/sleep/README.md has the task. */
#include "sync/sleep.h"

#include "sched/scheduler.h"
#include "sync/wait_queue.h"

/*
 * Blocks the caller until clock_now() reaches `deadline`, and returns 0. Any deadline may have
 * passed already, 0 included. If the thread is killed or cancelled first, returns the error that
 * its wait ended with. It is called with the scheduler lock, and returns with it.
 *
 * A queue whose `is_sleep` is set shows as a sleep in the trace and on the timeline.
 */
int sleep_until(uint64_t deadline)
{
    while (clock_now() < deadline) {
        sched_unlock();
        sched_lock();
    }
    return 0;
}
