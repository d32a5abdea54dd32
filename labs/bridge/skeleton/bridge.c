/*
 * A one-lane bridge. As it stands it lets everybody on. labs/bridge/README.md has the task.
 *
 * Use mutexes and condition variables, or semaphores, or a monitor. Make all else `static`.
 */
#include "bridge.h"

#include <pthread.h>
#include <semaphore.h>

void bridge_init(void)
{
}

/*
 * Blocks while cars are crossing the other way, or BRIDGE_CAPACITY are crossing. It may also block
 * for the sake of a car that waits to go the other way, and for no other reason. Once a car waits,
 * at most BRIDGE_OVERTAKES_MAX later cars from the other side get on ahead of it.
 */
void bridge_enter(enum direction direction)
{
    (void)direction;
}

/* Called by the thread that entered, with the same direction. */
void bridge_leave(enum direction direction)
{
    (void)direction;
}
