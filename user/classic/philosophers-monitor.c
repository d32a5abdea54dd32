/*
 * philosophers-monitor: a monitor lets a hungry philosopher eat when neither neighbour does.
 *
 * There are no chopsticks, only each philosopher's state. Look for one who waits on `self[i]`, and
 * for the neighbour whose `put_down` tests it and signals. A signal to oneself in `pick_up` finds
 * no waiter, and is lost without harm.
 *
 * Arguments: philosophers (5), meals for each (1).
 * Verdict: ok
 */
#include <turnstile.h>

#include "support/arguments.h"
#include "support/dining.h"
#include "support/threads.h"

static int meals = 1;
static enum {
    THINKING,
    HUNGRY,
    EATING
} state[PHILOSOPHERS_MAX];
static ts_monitor_t table;
static ts_condition_t self[PHILOSOPHERS_MAX];

static int before(int i)
{
    return (i + philosophers - 1) % philosophers;
}

static int after(int i)
{
    return (i + 1) % philosophers;
}

static void test(int i)
{
    if (state[i] == HUNGRY && state[before(i)] != EATING && state[after(i)] != EATING) {
        state[i] = EATING;
        ts_condition_signal(&self[i]);
    }
}

static void pick_up(int i)
{
    ts_monitor_enter(&table);
    state[i] = HUNGRY;
    test(i);
    if (state[i] != EATING)
        ts_condition_wait(&self[i]);
    ts_monitor_leave(&table);
}

static void put_down(int i)
{
    ts_monitor_enter(&table);
    state[i] = THINKING;
    test(before(i));
    test(after(i));
    ts_monitor_leave(&table);
}

static void *philosopher(void *argument)
{
    int me = thread_number(argument);
    for (int meal = 0; meal < meals; meal++) {
        think();
        pick_up(me);
        eat(me);
        put_down(me);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(philosophers, 2, PHILOSOPHERS_MAX), NUMBER(meals, 1, 1000));
    ts_monitor_init(&table);
    for (int i = 0; i < philosophers; i++)
        ts_condition_init(&self[i], &table);
    start_threads(philosopher, philosophers);
    join_threads();
    check_meals(meals);
    return 0;
}
