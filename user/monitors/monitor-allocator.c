/*
 * monitor-allocator: one resource, given to the waiter that will need it for the shortest time.
 *
 * A wait carries the declared time as its number. `main` holds the resource until all have asked
 * for it. Look at `number=` in the waits, and then at `resumes=`: the order is by number, and not
 * by arrival.
 *
 * Arguments: the times of P0, P1 and P2 in milliseconds (30, 10, 20).
 * Verdict: ok
 */
#include <assert.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdio.h>
#include <turnstile.h>
#include <unistd.h>

#include "support/arguments.h"
#include "support/threads.h"

#define USERS 3

static int time_of[USERS] = {30, 10, 20};
static ts_monitor_t allocator;
static ts_condition_t released;
static bool busy;
static sem_t asked; /* tells main of each request */
static int order[USERS], served;

static void acquire(int time)
{
    ts_monitor_enter(&allocator);
    sem_post(&asked);
    if (busy)
        ts_condition_wait_numbered(&released, time);
    busy = true;
    ts_monitor_leave(&allocator);
}

static void release(void)
{
    ts_monitor_enter(&allocator);
    busy = false;
    ts_condition_signal(&released);
    ts_monitor_leave(&allocator);
}

static void *user(void *argument)
{
    int me = thread_number(argument);
    acquire(time_of[me]);
    printf("P%d uses the resource for %d ms\n", me, time_of[me]);
    order[served++] = me;
    usleep(time_of[me] * 1000);
    release();
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(time_of[0], 0, 10000), NUMBER(time_of[1], 0, 10000),
                   NUMBER(time_of[2], 0, 10000));
    ts_monitor_init(&allocator);
    ts_condition_init(&released, &allocator);
    sem_init(&asked, 0, 0);
    busy = true;
    start_threads(user, USERS);
    for (int i = 0; i < USERS; i++)
        sem_wait(&asked);
    release();
    join_threads();

    printf("order of use: P%d P%d P%d\n", order[0], order[1], order[2]);
    for (int i = 1; i < USERS; i++)
        assert(time_of[order[i - 1]] <= time_of[order[i]]);
    return 0;
}
