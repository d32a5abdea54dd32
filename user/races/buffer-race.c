/*
 * buffer-race: a circular buffer whose count of items nothing guards.
 *
 * Only the producer changes `in`, and only the consumer `out`, but both change `counter`. Look for
 * a lost update of it. One too high, and it counts an item that is not there. One too low, and the
 * consumer waits for ever for an item that is.
 *
 * Arguments: items (3).
 * Verdict: assertion or livelock
 */
#include <assert.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/threads.h"

#define SLOTS 10

static int items = 3;
static volatile int buffer[SLOTS], counter;
static int in, out;

static void *producer(void *unused)
{
    for (int item = 1; item <= items; item++) {
        while (counter == SLOTS)
            continue;
        buffer[in] = item;
        in = (in + 1) % SLOTS;
        counter++;
    }
    return unused;
}

static void *consumer(void *unused)
{
    for (int expected = 1; expected <= items; expected++) {
        while (counter == 0)
            continue;
        int item = buffer[out];
        out = (out + 1) % SLOTS;
        counter--;
        assert(item == expected);
    }
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(items, 1, 1000000));
    start_thread(producer, 0);
    start_thread(consumer, 0);
    join_threads();
    printf("items passed: %d, left in the buffer: %d\n", items, counter);
    assert(counter == 0);
    return 0;
}
