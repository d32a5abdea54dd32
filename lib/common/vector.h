/* Arithmetic on vectors of resources, which have one entry for each of `types` types. */
#pragma once

#include <stdbool.h>

/* a <= b: no entry of `a` is above that of `b`. */
static inline bool vector_fits(const int *a, const int *b, int types)
{
    for (int type = 0; type < types; type++)
        if (a[type] > b[type])
            return false;
    return true;
}

static inline void vector_copy(int *to, const int *from, int types)
{
    for (int type = 0; type < types; type++)
        to[type] = from[type];
}

static inline void vector_clear(int *vector, int types)
{
    for (int type = 0; type < types; type++)
        vector[type] = 0;
}

static inline void vector_add(int *to, const int *amount, int types)
{
    for (int type = 0; type < types; type++)
        to[type] += amount[type];
}

static inline void vector_subtract(int *from, const int *amount, int types)
{
    for (int type = 0; type < types; type++)
        from[type] -= amount[type];
}

static inline int vector_sum(const int *vector, int types)
{
    int sum = 0;
    for (int type = 0; type < types; type++)
        sum += vector[type];
    return sum;
}
