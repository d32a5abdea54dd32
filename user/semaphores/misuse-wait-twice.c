/*
 * misuse-wait-twice: one thread waits where it should signal.
 *
 * Look for the careless thread blocking on the semaphore that it took itself. A semaphore has no
 * owner, so it cannot object, and the careful thread is locked out too.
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
