/*
 * philosophers-four-seats: all take left first, but one of the five must stand.
 *
 * A circle of waits needs everybody. With four seated and five chopsticks, somebody gets two. Look
 * for the last philosopher blocking on `seats`, and for its neighbour eating first.
 *
 * Arguments: philosophers (5), meals for each (1).
 * Verdict: ok
 */
#include <semaphore.h>

#include "support/arguments.h"
#include "support/dining.h"
#include "support/threads.h"

static int meals = 1;
static sem_t seats, chopstick[PHILOSOPHERS_MAX];

static void *philosopher(void *argument)
{
    int me = thread_number(argument);
    for (int meal = 0; meal < meals; meal++) {
        think();
        sem_wait(&seats);
        sem_wait(&chopstick[left_of(me)]);
        reach();
        sem_wait(&chopstick[right_of(me)]);
        eat(me);
        sem_post(&chopstick[right_of(me)]);
        sem_post(&chopstick[left_of(me)]);
        sem_post(&seats);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(philosophers, 2, PHILOSOPHERS_MAX), NUMBER(meals, 1, 1000));
    sem_init(&seats, 0, philosophers - 1);
    for (int i = 0; i < philosophers; i++)
        sem_init(&chopstick[i], 0, 1);
    start_threads(philosopher, philosophers);
    join_threads();
    check_meals(meals);
    return 0;
}
