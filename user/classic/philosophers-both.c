/*
 * philosophers-both: both chopsticks or none, taken in a critical section.
 *
 * Nobody holds one chopstick while waiting for another, so no circle can close. Look for a
 * philosopher who waits on `put_back` with empty hands, is woken, and must look again. Two
 * neighbours who eat by turns can still starve the one between them.
 *
 * Arguments: philosophers (5), meals for each (1).
 * Verdict: ok
 */
#include <pthread.h>
#include <stdbool.h>

#include "support/arguments.h"
#include "support/dining.h"
#include "support/threads.h"

static int meals = 1;
static bool taken[PHILOSOPHERS_MAX];
static pthread_mutex_t table = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t put_back = PTHREAD_COND_INITIALIZER;

static void pick_up(int left, int right)
{
    pthread_mutex_lock(&table);
    while (taken[left] || taken[right])
        pthread_cond_wait(&put_back, &table);
    taken[left] = taken[right] = true;
    pthread_mutex_unlock(&table);
}

static void put_down(int left, int right)
{
    pthread_mutex_lock(&table);
    taken[left] = taken[right] = false;
    pthread_cond_broadcast(&put_back);
    pthread_mutex_unlock(&table);
}

static void *philosopher(void *argument)
{
    int me = thread_number(argument);
    for (int meal = 0; meal < meals; meal++) {
        think();
        pick_up(left_of(me), right_of(me));
        eat(me);
        put_down(left_of(me), right_of(me));
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(philosophers, 2, PHILOSOPHERS_MAX), NUMBER(meals, 1, 1000));
    start_threads(philosopher, philosophers);
    join_threads();
    check_meals(meals);
    return 0;
}
