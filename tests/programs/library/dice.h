/*
 * Seeded random input for the programs that must print on Turnstile what they print with glibc.
 * Each takes a seed and a number of rounds. They avoid `long`, which is wider on the host, and
 * never roll twice in one expression, since compilers order the calls differently.
 */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PICK(...)                                                                                  \
    pick((const char *[]){__VA_ARGS__}, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))

static uint64_t dice;

/* Returns the number of rounds. */
static inline int begin(char **argv)
{
    dice = atoi(argv[1]);
    return atoi(argv[2]);
}

static inline uint64_t bits(void)
{
    dice = dice * 6364136223846793005u + 1442695040888963407u;
    return (dice ^ dice >> 32) * 0xd6e8feb86659fd93u ^ dice >> 29;
}

static inline int below(int limit)
{
    return (uint32_t)(bits() >> 32) % limit;
}

static inline const char *pick(const char **choices, int count)
{
    return choices[below(count)];
}

/* Appends up to `most` characters of an alphabet. */
static inline char *append_some(char *text, const char *alphabet, int most)
{
    char *end = text + strlen(text);
    for (int count = below(most + 1); count; count--)
        *end++ = alphabet[below(strlen(alphabet))];
    *end = '\0';
    return text;
}

static inline uint64_t any_integer(void)
{
    uint64_t value = bits();
    value >>= below(64);
    return below(8) == 0 ? 0 : below(2) ? value : -value;
}

static inline double double_of(uint64_t pattern)
{
    double value;
    memcpy(&value, &pattern, sizeof value);
    return value;
}

/* Of any size, or of everyday size, or with few enough bits to make ties in rounding. */
static inline double any_double(void)
{
    static const double special[] = {0,
                                     -0.0,
                                     1,
                                     0.5,
                                     9.5,
                                     999999.5,
                                     1e-5,
                                     0.0001,
                                     1e15,
                                     0.1,
                                     5e-324,
                                     1.7976931348623157e308,
                                     __builtin_inf(),
                                     -__builtin_inf(),
                                     __builtin_nan("")};
    uint64_t pattern = bits(), fraction = pattern & 0x800fffffffffffff;
    switch (below(8)) {
    case 0:
        return special[below(sizeof special / sizeof *special)];
    case 1:
        return double_of(fraction | (uint64_t)below(2047) << 52);
    case 2:
        return double_of(fraction >> below(52));
    case 3:
    case 4:
        return (int16_t)pattern / (double)(1 << below(12));
    default:
        return double_of(fraction | (uint64_t)(1000 + below(60)) << 52);
    }
}
