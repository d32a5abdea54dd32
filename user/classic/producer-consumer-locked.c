/*
 * producer-consumer-locked: `mutex` starts at 0, a slip that lecture slides make.
 *
 * A lock that starts at 0 starts taken, by nobody. Look for the first wait on `mutex` blocking, and
 * for the report's remark that no thread has taken it.
 *
 * Arguments: producers (2), consumers (2), items from each producer (2), slots (2).
 * Verdict: deadlock
 */
#include <semaphore.h>

#include "support/arguments.h"
#include "support/items.h"
#include "support/threads.h"

#define SLOTS_MAX 64

static int slots = 2;
static int buffer[SLOTS_MAX], in, out;
static sem_t mutex, empty, full;

static void *producer(void *argument)
{
    for (int i = 0; i < items; i++) {
        int item = produce(thread_number(argument), i);
        sem_wait(&empty);
        sem_wait(&mutex);
        buffer[in] = item;
        in = (in + 1) % slots;
        sem_post(&mutex);
        sem_post(&full);
    }
    return NULL;
}

static void *consumer(void *argument)
{
    for (int left = share_of(thread_number(argument)); left > 0; left--) {
        sem_wait(&full);
        sem_wait(&mutex);
        int item = buffer[out];
        out = (out + 1) % slots;
        sem_post(&mutex);
        sem_post(&empty);
        consume(item);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(producers, 1, WORKERS_MAX), NUMBER(consumers, 1, WORKERS_MAX),
                   NUMBER(items, 1, ITEMS_MAX), NUMBER(slots, 1, SLOTS_MAX));
    sem_init(&mutex, 0, 0);
    sem_init(&empty, 0, slots);
    sem_init(&full, 0, 0);
    start_threads(producer, producers);
    start_threads(consumer, consumers);
    join_threads();
    check_items();
    return 0;
}
