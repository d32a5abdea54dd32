/*
 * monitor-buffer: a bounded buffer in a Hoare monitor, where `if` is enough.
 *
 * A signal hands the monitor straight to the waiter, so nobody can undo what it waited for. Look
 * for a `signal` with `resumes=`: the next thread inside is always that one, and the signaller goes
 * on only after it. Compare monitor-buffer-mesa.
 *
 * Arguments: producers (1), consumers (2), items from each producer (3), slots (1).
 * Verdict: ok
 */
#include <assert.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/items.h"
#include "support/threads.h"

#define SLOTS_MAX 64

static int slots = 1;
static int slot[SLOTS_MAX], in, out, count;
static ts_monitor_t buffer;
static ts_condition_t not_full, not_empty;

static void put(int item)
{
    ts_monitor_enter(&buffer);
    if (count == slots)
        ts_condition_wait(&not_full);
    assert(count < slots);
    slot[in] = item;
    in = (in + 1) % slots;
    count++;
    ts_condition_signal(&not_empty);
    ts_monitor_leave(&buffer);
}

static int take(void)
{
    ts_monitor_enter(&buffer);
    if (count == 0)
        ts_condition_wait(&not_empty);
    assert(count > 0);
    int item = slot[out];
    out = (out + 1) % slots;
    count--;
    ts_condition_signal(&not_full);
    ts_monitor_leave(&buffer);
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
    ts_monitor_init(&buffer);
    ts_condition_init(&not_full, &buffer);
    ts_condition_init(&not_empty, &buffer);
    start_threads(producer, producers);
    start_threads(consumer, consumers);
    join_threads();
    check_items();
    return 0;
}
