/*
 * counter-race: two threads change one counter, and an update is lost.
 *
 * `counter++` is a load, an add and a store. If the other thread stores between this one's load and
 * its store, that update is wiped out. From 5, one step up and one down can end as 4, 5 or 6. With
 * `up` both threads increment, and it ends as 6 or 7. Look for two loads of the same value.
 *
 * Arguments: the second thread's direction, down or up (down); steps of each thread (1).
 * Verdict: assertion
 */
#include <assert.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/threads.h"

#define START 5

static int both_up, steps = 1;
static int counter = START;

static void *increment(void *unused)
{
    for (int left = steps; left > 0; left--)
        counter++;
    return unused;
}

static void *decrement(void *unused)
{
    for (int left = steps; left > 0; left--)
        counter--;
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, {"direction", &both_up, .words = "down|up"},
                   NUMBER(steps, 1, 100000000));
    int expected = both_up ? START + 2 * steps : START;
    start_thread(increment, 0);
    start_thread(both_up ? increment : decrement, 1);
    join_threads();
    printf("counter = %d\n", counter);
    assert(counter == expected);
    return 0;
}
