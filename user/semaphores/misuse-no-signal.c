/*
 * misuse-no-signal: one thread leaves out the signal.
 *
 * Look for the careless thread ending with the semaphore at 0. It is the careful thread that hangs,
 * and only if it comes second: the report says who took the semaphore last.
 *
 * Verdict: deadlock
 */
#include <semaphore.h>

#include "support/contest.h"
#include "support/threads.h"

static sem_t mutex;

static void *careless(void *unused)
{
    sem_wait(&mutex);
    ts_section_enter(&section);
    critical_section();
    ts_section_leave(&section);
    return unused;
}

static void *careful(void *unused)
{
    sem_wait(&mutex);
    ts_section_enter(&section);
    critical_section();
    ts_section_leave(&section);
    sem_post(&mutex);
    return unused;
}

int main(void)
{
    sem_init(&mutex, 0, 1);
    start_thread(careless, 0);
    start_thread(careful, 0);
    join_threads();
    print_score();
    return 0;
}
