/* Seeded numbers that are the same on the host and in the guest. */
#pragma once

/* From 0 to `limit` - 1. */
static inline int below(unsigned *seed, int limit)
{
    *seed = *seed * 1664525u + 1013904223u;
    return (int)((*seed >> 8) % (unsigned)limit);
}
