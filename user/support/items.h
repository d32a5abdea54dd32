/* The items of a producer-consumer program, and the check that none is lost or doubled. */
#pragma once

#define WORKERS_MAX 32 /* producers, and consumers */
#define ITEMS_MAX 1000 /* of one producer */

extern int producers, consumers;
extern int items; /* that each producer makes */

/* Returns the producer's item number `index`. Items count from 1. */
int produce(int producer, int index);

/* How many items a consumer must take so that, together, they take all. */
int share_of(int consumer);

/* Fails an assertion if the item was never made or was consumed before. */
void consume(int item);

/* After all have been joined: checks that every item was consumed, and says so. */
void check_items(void);
