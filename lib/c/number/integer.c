/* Integers: reading them from text, and the arithmetic of <stdlib.h>. */
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "c/number/parse.h"

const char *__parse_sign(const char *text, bool *negative)
{
    while (isspace(*text))
        text++;
    *negative = *text == '-';
    return text + (*text == '-' || *text == '+');
}

static struct integer parse(const char *text, char **end, int base)
{
    struct integer number = {0};
    if (base < 0 || base == 1 || base > NOT_A_DIGIT) {
        errno = EINVAL;
        return number;
    }
    const char *next = __parse_sign(text, &number.negative);
    if ((base == 0 || base == 16) && next[0] == '0' && tolower(next[1]) == 'x' &&
        isxdigit(next[2])) {
        next += 2;
        base = 16;
    } else if (base == 0) {
        base = *next == '0' ? 8 : 10;
    }
    for (; digit_value(*next) < (unsigned)base; text = ++next)
        integer_append(&number, base, digit_value(*next));
    if (end)
        *end = (char *)text;
    return number;
}

int64_t __integer_signed(struct integer number, int64_t most)
{
    if (number.overflowed || number.magnitude > (uint64_t)most + number.negative) {
        errno = ERANGE;
        return number.negative ? -most - 1 : most;
    }
    return (int64_t)(number.negative ? -number.magnitude : number.magnitude);
}

uint64_t __integer_unsigned(struct integer number, uint64_t most)
{
    if (number.overflowed || number.magnitude > most) {
        errno = ERANGE;
        return most;
    }
    return number.negative ? -number.magnitude : number.magnitude;
}

PUBLIC long strtol(const char *restrict text, char **restrict end, int base)
{
    return (long)__integer_signed(parse(text, end, base), LONG_MAX);
}

PUBLIC long long strtoll(const char *restrict text, char **restrict end, int base)
{
    return __integer_signed(parse(text, end, base), LLONG_MAX);
}

PUBLIC unsigned long strtoul(const char *restrict text, char **restrict end, int base)
{
    return __integer_unsigned(parse(text, end, base), ULONG_MAX);
}

PUBLIC unsigned long long strtoull(const char *restrict text, char **restrict end, int base)
{
    return __integer_unsigned(parse(text, end, base), ULLONG_MAX);
}

ALIAS(strtoimax, strtoll);
ALIAS(strtoumax, strtoull);

PUBLIC int atoi(const char *text)
{
    return (int)__integer_signed(parse(text, NULL, 10), INT_MAX);
}

PUBLIC long atol(const char *text)
{
    return (long)__integer_signed(parse(text, NULL, 10), LONG_MAX);
}

PUBLIC long long atoll(const char *text)
{
    return __integer_signed(parse(text, NULL, 10), LLONG_MAX);
}

PUBLIC int abs(int value)
{
    return value < 0 ? -value : value;
}

PUBLIC div_t div(int dividend, int divisor)
{
    return (div_t){dividend / divisor, dividend % divisor};
}

PUBLIC long labs(long value)
{
    return value < 0 ? -value : value;
}

PUBLIC ldiv_t ldiv(long dividend, long divisor)
{
    return (ldiv_t){dividend / divisor, dividend % divisor};
}

PUBLIC long long llabs(long long value)
{
    return value < 0 ? -value : value;
}

PUBLIC lldiv_t lldiv(long long dividend, long long divisor)
{
    return (lldiv_t){dividend / divisor, dividend % divisor};
}

ALIAS(imaxabs, llabs);
