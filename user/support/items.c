#include "support/items.h"

#include <assert.h>
#include <stdbool.h>
#include <stdio.h>

int producers = 2, consumers = 2, items = 2;

/* Only an item's consumer touches its entry, so a right solution has no data race here. */
static bool consumed[WORKERS_MAX * ITEMS_MAX + 1];

int produce(int producer, int index)
{
    return producer * items + index + 1;
}

int share_of(int consumer)
{
    int total = producers * items;
    return total / consumers + (consumer < total % consumers);
}

void consume(int item)
{
    assert(item >= 1 && item <= producers * items);
    assert(!consumed[item]);
    consumed[item] = true;
}

void check_items(void)
{
    int total = producers * items;
    for (int item = 1; item <= total; item++)
        assert(consumed[item]);
    printf("items made: %d, and each was consumed once\n", total);
}
