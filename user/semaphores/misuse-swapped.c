/*
 * misuse-swapped: one thread signals before its section, and waits after it.
 *
 * Look for `mutex` at the value 2, which a lock must never reach. The careful thread does
 * everything right, and is no longer alone inside.
 *
 * Verdict: exclusion
 */
#include <semaphore.h>

#include "support/contest.h"
#include "support/threads.h"

static sem_t mutex;

static void *careless(void *unused)
{
    sem_post(&mutex);
    ts_section_enter(&section);
    critical_section();
    ts_section_leave(&section);
    sem_wait(&mutex);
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
