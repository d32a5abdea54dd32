/*
 * philosophers: the dining philosophers, kept from deadlock by asymmetry.
 *
 * Odd philosophers take the left chopstick first, and even ones the right. Look for two neighbours
 * who want the same chopstick first: the loser waits holding nothing, so no circle of waits can
 * close. Compare philosophers-naive.
 *
 * Philosopher 0 is thread #2, and sits between chopsticks 0 (left) and 1 (right).
 *
 * Arguments: philosophers (5), meals for each (1).
 * Verdict: ok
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
    int first = me % 2 == 1 ? left_of(me) : right_of(me);
    int second = me % 2 == 1 ? right_of(me) : left_of(me);
    for (int meal = 0; meal < meals; meal++) {
        think();
        sem_wait(&chopstick[first]);
        reach();
        sem_wait(&chopstick[second]);
        eat(me);
        sem_post(&chopstick[second]);
        sem_post(&chopstick[first]);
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
