#include "support/dining.h"

#include <assert.h>
#include <sched.h>
#include <stdio.h>
#include <turnstile.h>
#include <unistd.h>

#include "support/timing.h"

int philosophers = 5;

/* Only a chopstick's holder touches its entry, so a right solution has no data race here. */
static int last_user[PHILOSOPHERS_MAX];
static int meals_eaten[PHILOSOPHERS_MAX];

void think(void)
{
    if (ts_seed() == 0)
        sched_yield();
    else
        sleep_about(100);
}

void reach(void)
{
    usleep(500);
}

void eat(int philosopher)
{
    int left = left_of(philosopher), right = right_of(philosopher);
    last_user[left] = last_user[right] = philosopher;
    printf("philosopher %d starts eating\n", philosopher);
    sleep_about(1000);
    printf("philosopher %d stops eating\n", philosopher);
    assert(last_user[left] == philosopher && last_user[right] == philosopher);
    meals_eaten[philosopher]++;
}

void check_meals(int meals)
{
    for (int philosopher = 0; philosopher < philosophers; philosopher++)
        assert(meals_eaten[philosopher] == meals);
    printf("meals eaten: %d, and no two neighbours ate at once\n", philosophers * meals);
}
