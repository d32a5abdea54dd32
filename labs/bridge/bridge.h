/* A bridge with one lane, for cars that are threads. labs/bridge/README.md has the rules. */
#pragma once

#define BRIDGE_CAPACITY 2
#define BRIDGE_OVERTAKES_MAX 4

enum direction {
    NORTH,
    SOUTH,
};

/* Called once, before any car comes. */
void bridge_init(void);

/* Returns once the caller may drive on. It is on the bridge until it calls bridge_leave. */
void bridge_enter(enum direction direction);
void bridge_leave(enum direction direction);
