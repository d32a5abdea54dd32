/* What strtol and strtod share with scanf. */
#pragma once

#include "c/internal.h"

#define NOT_A_DIGIT 36

static inline unsigned digit_value(int character)
{
    if (character >= '0' && character <= '9')
        return character - '0';
    character |= 'a' - 'A';
    return character >= 'a' && character <= 'z' ? character - 'a' + 10 : NOT_A_DIGIT;
}

/* An integer as it is read, a digit at a time. */
struct integer {
    uint64_t magnitude;
    bool negative, overflowed;
};

static inline void integer_append(struct integer *number, unsigned base, unsigned digit)
{
    if (__builtin_mul_overflow(number->magnitude, base, &number->magnitude) ||
        __builtin_add_overflow(number->magnitude, digit, &number->magnitude))
        number->overflowed = true;
}

/* These give the nearest value of a type whose greatest is `most`, and ERANGE if it is not exact.
 */
int64_t __integer_signed(struct integer number, int64_t most);
uint64_t __integer_unsigned(struct integer number, uint64_t most);

/* Skips white space, and reads the sign if there is one. */
const char *__parse_sign(const char *text, bool *negative);
