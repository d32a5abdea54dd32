/* Two threads, two variables: the tests by which memory models are told apart. */
#include "pairs.h"

static int x, y, seen[2];

static void stores_then_loads(int me)
{
    *(me ? &y : &x) = 1;
    if (fixed)
        ts_fence();
    seen[me] = me ? x : y;
}

static void store_buffering(void)
{
    together(stores_then_loads, stores_then_loads);
    printf("%d %d\n", seen[0], seen[1]);
}

static void sends(void)
{
    x = 1;
    y = 1;
}

static void receives(void)
{
    seen[0] = y;
    seen[1] = x;
}

static void message_passing(void)
{
    together(sends, receives);
    printf("%d %d\n", seen[0], seen[1]);
}

static void says(int me)
{
    printf("%d", me);
}

static void order_of_output(void)
{
    together(says, says);
}

static void exit_cuts_short(void)
{
    start(says, 1);
    says(0);
}

PAIRS(PAIR(store_buffering), PAIR(message_passing), PAIR(order_of_output), PAIR(exit_cuts_short))
