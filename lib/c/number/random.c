/* Pseudo-random numbers. A seed gives the sequence that it gives on Linux. */
#include <stdlib.h>

#include "c/internal.h"

/* rand and random: each word is the sum of those 31 and 3 before it. */
#define LONG_LAG 31
#define SHORT_LAG 3
#define WARM_UP (10 * LONG_LAG)

static LIBRARY_LOCK(random_lock, "rand");
static uint32_t history[LONG_LAG];
static unsigned oldest;
static bool seeded;

static uint32_t next_word(void)
{
    uint32_t word = history[oldest] += history[(oldest + LONG_LAG - SHORT_LAG) % LONG_LAG];
    oldest = (oldest + 1) % LONG_LAG;
    return word;
}

/* Fills the history from Park and Miller's "minimal standard" generator. */
static void seed_history(unsigned seed)
{
    int64_t word = seed ? (int32_t)seed : 1;
    for (int i = 0; i < LONG_LAG; i++) {
        history[i] = (uint32_t)word;
        word = word * 16807 % INT32_MAX;
        word += word < 0 ? INT32_MAX : 0;
    }
    oldest = SHORT_LAG;
    for (int i = 0; i < WARM_UP; i++)
        next_word();
    seeded = true;
}

static int draw(call_site site)
{
    library_lock(site, &random_lock);
    if (!seeded)
        seed_history(1);
    uint32_t word = next_word();
    library_unlock(site, &random_lock);
    return (int)(word >> 1);
}

PUBLIC int rand(void)
{
    return draw(CALL_SITE);
}

PUBLIC long random(void)
{
    return draw(CALL_SITE);
}

PUBLIC void srand(unsigned seed)
{
    library_lock(CALL_SITE, &random_lock);
    seed_history(seed);
    library_unlock(CALL_SITE, &random_lock);
}

ALIAS(srandom, srand);

/* Three steps of the C standard's sample generator give 11, 10 and 10 bits. */
PUBLIC int rand_r(unsigned *state)
{
    unsigned result = 0;
    for (int step = 0; step < 3; step++) {
        *state = *state * 1103515245 + 12345;
        result = result << 10 | (*state >> 16 & (step ? 0x3ff : 0x7ff));
    }
    return (int)result;
}

/* The 48-bit generator that POSIX lays down. Its shared state has no lock, as on Linux. */
static unsigned short shared_state[3];

static uint64_t step48(unsigned short state[3])
{
    uint64_t value = (uint64_t)state[2] << 32 | (uint32_t)state[1] << 16 | state[0];
    value = (value * 0x5deece66d + 0xb) & ((1ull << 48) - 1);
    for (int i = 0; i < 3; i++)
        state[i] = (unsigned short)(value >> 16 * i);
    return value;
}

PUBLIC void srand48(long seed)
{
    shared_state[0] = 0x330e;
    shared_state[1] = (unsigned short)seed;
    shared_state[2] = (unsigned short)(seed >> 16);
}

PUBLIC double erand48(unsigned short state[3])
{
    return (double)step48(state) * 0x1p-48;
}

PUBLIC double drand48(void)
{
    return (double)step48(shared_state) * 0x1p-48;
}

PUBLIC long nrand48(unsigned short state[3])
{
    return (long)(step48(state) >> 17);
}

PUBLIC long lrand48(void)
{
    return (long)(step48(shared_state) >> 17);
}

PUBLIC long jrand48(unsigned short state[3])
{
    return (long)(step48(state) >> 16);
}

PUBLIC long mrand48(void)
{
    return (long)(step48(shared_state) >> 16);
}
