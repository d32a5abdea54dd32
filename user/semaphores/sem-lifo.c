/*
 * sem-lifo: a semaphore that wakes its newest waiter starves its oldest.
 *
 * Look at `wakes=`: two threads pass the semaphore to and fro, while a third lies at the bottom of
 * the queue. With `fifo`, each other thread enters at most once while one waits.
 *
 * Arguments: lifo or fifo (lifo); threads (3); rounds of each thread (2).
 * Verdict: starvation
 */
#include <semaphore.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int fifo, threads = 3, rounds = 2;
static sem_t mutex;

static void *contender(void *unused)
{
    for (int round = 0; round < rounds; round++) {
        ts_section_request_blocking(&section);
        sem_wait(&mutex);

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        sem_post(&mutex);
    }
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, {"order", &fifo, .words = "lifo|fifo"},
                   NUMBER(threads, 1, CONTENDERS_MAX), NUMBER(rounds, 1, ROUNDS_MAX));
    ts_sem_init(&mutex, 1, fifo ? TS_ORDER_FIFO : TS_ORDER_LIFO);
    ts_section_init(&section, threads - 1);
    start_threads(contender, threads);
    join_threads();
    print_score();
    return 0;
}
