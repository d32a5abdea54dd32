/*
 * philosophers-naive: everybody takes the left chopstick first, and all starve.
 *
 * Each philosopher picks up the left chopstick and reaches for the right one, which the neighbour
 * has picked up meanwhile. Look for five waits that succeed, then five that block, and follow the
 * circle in the deadlock report. Compare philosophers.
 *
 * Philosopher 0 is thread #2, and sits between chopsticks 0 (left) and 1 (right).
 *
 * Arguments: philosophers (5), meals for each (1).
 * Verdict: deadlock
 */
#include <semaphore.h>

#include "support/arguments.h"
#include "support/dining.h"
#include "support/threads.h"

static int meals = 1;
static sem_t chopstick[PHILOSOPHERS_MAX];

static void *philosopher(void *argument)
{
    int me = thread_number(argument);
    for (int meal = 0; meal < meals; meal++) {
        think();
        sem_wait(&chopstick[left_of(me)]);
        reach();
        sem_wait(&chopstick[right_of(me)]);
        eat(me);
        sem_post(&chopstick[right_of(me)]);
        sem_post(&chopstick[left_of(me)]);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(philosophers, 2, PHILOSOPHERS_MAX), NUMBER(meals, 1, 1000));
    for (int i = 0; i < philosophers; i++)
        sem_init(&chopstick[i], 0, 1);
    start_threads(philosopher, philosophers);
    join_threads();
    check_meals(meals);
    return 0;
}
