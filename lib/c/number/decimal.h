/*
 * The exact decimal expansion of a binary floating-point number, which always has an end. Printing
 * rounds it; parsing compares text with it. A digit's `place` is its power of ten.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct decimal {
    uint32_t *limbs; /* an integer, nine digits to each, the lowest first */
    int count;       /* 0 for zero */
    int lowest_place;
};

/* Enough limbs for any number with this exponent: under 100 for a double. */
static inline int decimal_limbs_for(int exponent)
{
    /* Each power of two adds log10(2) digits, or log10(5) if it is negative. */
    return 5 + (exponent < 0 ? -exponent / 12 : exponent / 29);
}

/* Sets a number that has its limbs to mantissa (and a half) times 2^exponent. */
void __decimal_set(struct decimal *number, uint64_t mantissa, bool and_a_half, int exponent);

/* The place of the first digit; 0 for zero. */
int __decimal_top(const struct decimal *number);

int __decimal_digit(const struct decimal *number, int64_t place);

/* The place of the last digit that is not 0; 0 for zero. */
int __decimal_bottom(const struct decimal *number);

/* Rounds away the digits below `place`, to the nearest, and to even on a tie. */
void __decimal_round(struct decimal *number, int64_t place);

/* The x87's long double. A finite one is mantissa * 2^(exponent - EXTENDED_BIAS). */
union extended {
    long double value;
    struct {
        uint64_t mantissa;
        uint16_t exponent : 15, negative : 1;
    };
};

#define EXTENDED_BIAS (16383 + 63)
#define EXTENDED_NOT_FINITE 0x7fff

/* Multiplies by 2^exponent, for an exponent that is a whole number. */
static inline long double scale_by_two(long double value, long double exponent)
{
    __asm__("fscale" : "+t"(value) : "u"(exponent));
    return value;
}
