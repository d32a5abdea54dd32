/*
 * monitor-buffer-mesa: the same `if` is wrong on POSIX condition variables.
 *
 * Here a signal only makes the waiter ready, and it must queue for the mutex like any other thread.
 * Look for a consumer that slips in between the signal and the waiter's return, and takes the item.
 * With `while` for `if`, the program is right.
 *
 * Arguments: producers (1), consumers (2), items from each producer (3), slots (1).
 * Verdict: assertion
 */
#include <assert.h>
#include <pthread.h>

#include "support/arguments.h"
#include "support/items.h"
#include "support/threads.h"

#define SLOTS_MAX 64

static int slots = 1;
static int slot[SLOTS_MAX], in, out, count;
static pthread_mutex_t buffer = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t not_full = PTHREAD_COND_INITIALIZER, not_empty = PTHREAD_COND_INITIALIZER;

static void put(int item)
{
    pthread_mutex_lock(&buffer);
    if (count == slots)
        pthread_cond_wait(&not_full, &buffer);
    assert(count < slots);
    slot[in] = item;
    in = (in + 1) % slots;
    count++;
    pthread_cond_signal(&not_empty);
    pthread_mutex_unlock(&buffer);
}

static int take(void)
{
    pthread_mutex_lock(&buffer);
    if (count == 0)
        pthread_cond_wait(&not_empty, &buffer);
    assert(count > 0);
    int item = slot[out];
    out = (out + 1) % slots;
    count--;
    pthread_cond_signal(&not_full);
    pthread_mutex_unlock(&buffer);
    return item;
}

static void *producer(void *argument)
{
    for (int i = 0; i < items; i++)
        put(produce(thread_number(argument), i));
    return NULL;
}

static void *consumer(void *argument)
{
    for (int left = share_of(thread_number(argument)); left > 0; left--)
        consume(take());
    return NULL;
}

int main(int argc, char **argv)
{
    producers = 1, items = 3;
    READ_ARGUMENTS(argc, argv, NUMBER(producers, 1, WORKERS_MAX), NUMBER(consumers, 1, WORKERS_MAX),
                   NUMBER(items, 1, ITEMS_MAX), NUMBER(slots, 1, SLOTS_MAX));
    start_threads(producer, producers);
    start_threads(consumer, consumers);
    join_threads();
    check_items();
    return 0;
}
