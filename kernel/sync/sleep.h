/* Sleeping is waiting, with a deadline, in a queue that nobody signals. */
#pragma once

#include "base.h"

/* Returns 0 at the deadline, or fails as wait_queue_block does. Needs the scheduler lock. */
int sleep_until(uint64_t deadline);
