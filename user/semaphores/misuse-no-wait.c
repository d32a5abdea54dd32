/*
 * misuse-no-wait: one thread leaves out the wait.
 *
 * Look for an `enter` with no `wait` before it. The semaphore is still at 1, so it lets the careful
 * thread in as well.
 *
 * Verdict: exclusion
 */
#include <semaphore.h>

#include "support/contest.h"
#include "support/threads.h"

static sem_t mutex;

static void *careless(void *unused)
{
    ts_section_enter(&section);
    critical_section();
    ts_section_leave(&section);
    sem_post(&mutex);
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
