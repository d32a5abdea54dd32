/* Bugs in what takes the machine several instructions, or one that gcc does not announce. */
#include "pairs.h"

static struct point {
    int x, y;
} point, *place = &point;

static struct large {
    int first, middle[60], last;
} large;

static long long wide;

static struct {
    unsigned one : 1, other : 1;
} bits;

#define OPAQUE static __attribute__((noipa))

OPAQUE bool is_torn(struct point seen)
{
    return seen.x != seen.y;
}

OPAQUE bool is_large_torn(struct large seen)
{
    return seen.first != seen.last;
}

OPAQUE struct point make_point(int value)
{
    return (struct point){value, value};
}

OPAQUE struct large make_large(int value)
{
    return (struct large){.first = value, .last = value};
}

#define LOCKED(name, ...)                                                                          \
    static void name(void)                                                                         \
    {                                                                                              \
        lock_if_fixed();                                                                           \
        __VA_ARGS__;                                                                               \
        unlock_if_fixed();                                                                         \
    }

#define TEARS(name, writer, reader)                                                                \
    static void name(void)                                                                         \
    {                                                                                              \
        together(writer, reader);                                                                  \
    }

/* These make one step, so only a tear on the other side can fail. */
LOCKED(sets_at_once, __atomic_store_n((long long *)&point, -1, __ATOMIC_SEQ_CST))
LOCKED(looks_at_once, long long seen = __atomic_load_n((long long *)&point, __ATOMIC_SEQ_CST);
       assert((int)seen == seen >> 32))

LOCKED(assigns, struct point own = make_point(1); *place = own)
LOCKED(stores_result, point = make_point(1))
LOCKED(copies, struct point own = *place; assert(!is_torn(own)))
LOCKED(passes, assert(!is_torn(point)))
LOCKED(stores_large, large = make_large(1))
LOCKED(passes_large, assert(!is_large_torn(large)))
LOCKED(sets_wide, wide = -1)
LOCKED(reads_wide, long long seen = wide; assert(seen == 0 || seen == -1))

TEARS(torn_store, assigns, looks_at_once)
TEARS(torn_result, stores_result, looks_at_once)
TEARS(torn_load, sets_at_once, copies)
TEARS(torn_argument, sets_at_once, passes)
TEARS(torn_large, stores_large, passes_large)
TEARS(torn_long_long, sets_wide, reads_wide)

static void sets_at(long long *target)
{
    lock_if_fixed();
    __atomic_store_n(target, -1, __ATOMIC_SEQ_CST);
    unlock_if_fixed();
}

static void torn_local(void)
{
    struct point own = {0, 0};
    start(sets_at, (intptr_t)&own);
    lock_if_fixed();
    assert(!is_torn(own));
    unlock_if_fixed();
    join_all();
}

LOCKED(sets_one, bits.one = 1)
LOCKED(sets_other, bits.other = 1)

static void lost_bit(void)
{
    together(sets_one, sets_other);
    assert(bits.one && bits.other);
}

LOCKED(counts_in_assembly, int seen; __asm__ volatile("movl %1, %0"
                                                      : "=r"(seen)
                                                      : "m"(point.x));
       __asm__ volatile("movl %1, %0"
                        : "=m"(point.x)
                        : "r"(seen + 1)))

static void moves_in_assembly(void)
{
    together(counts_in_assembly, counts_in_assembly);
    assert(point.x == 2);
}

PAIRS(PAIR(torn_store), PAIR(torn_result), PAIR(torn_load), PAIR(torn_argument), PAIR(torn_large),
      PAIR(torn_long_long), PAIR(torn_local), PAIR(lost_bit), PAIR(moves_in_assembly))
