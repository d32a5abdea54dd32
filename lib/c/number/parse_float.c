/*
 * strtod and its kin, correctly rounded. Decimal text is first converted roughly. That guess is
 * then moved up or down until the text lies between the exact midpoints on either side of it.
 */
#include <ctype.h>
#include <stdlib.h>

#include "c/number/decimal.h"
#include "c/number/parse.h"

#define FAR_EXPONENT 100000000 /* beyond every format, and far from overflowing an int */

/* A format's numbers are mantissa * 2^exponent, with a mantissa of `bits` bits. */
struct precision {
    int bits, least_exponent, greatest_exponent;
    int least_place, greatest_place; /* of a first digit that may give more than 0 or infinity */
};

static const struct precision of_float = {24, -149, 104, -46, 38};
static const struct precision of_double = {53, -1074, 971, -324, 308};
static const struct precision of_long_double = {64, -16445, 16320, -4951, 4932};

/* The mantissa's top bit is set, unless the exponent is the format's least. */
struct binary {
    uint64_t mantissa;
    int exponent;
    bool half, below_half; /* the first bit that did not fit, and whether any later one was set */
};

/* The digits of a number in the text, from the first that is not 0. There may be a point among
 * them. */
struct digits {
    const char *first, *end;
    int top; /* the place of the first, in the text's base */
    int exponent;
};

static uint64_t full_mantissa(const struct precision *format)
{
    return UINT64_MAX >> (64 - format->bits);
}

static struct binary next_up(const struct precision *format, struct binary number)
{
    if (number.mantissa++ == full_mantissa(format)) {
        number.mantissa = full_mantissa(format) / 2 + 1;
        number.exponent++;
    }
    return number;
}

static struct binary next_down(const struct precision *format, struct binary number)
{
    if (--number.mantissa == full_mantissa(format) / 2 &&
        number.exponent > format->least_exponent) {
        number.mantissa = full_mantissa(format);
        number.exponent--;
    }
    return number;
}

/* Cuts a number whose mantissa has all 64 bits to the format's size. */
static struct binary truncate_to(const struct precision *format, struct binary number)
{
    if (number.exponent < format->least_exponent - 65)
        return (struct binary){0, format->least_exponent, .below_half = true};
    while (number.mantissa > full_mantissa(format) || number.exponent < format->least_exponent) {
        number.below_half |= number.half;
        number.half = number.mantissa & 1;
        number.mantissa >>= 1;
        number.exponent++;
    }
    return number;
}

static struct binary from_hexadecimal(const struct precision *format, const struct digits *digits)
{
    struct binary number = {.exponent = 4 * (digits->top + 1) + digits->exponent};
    int dropped = 0;
    for (const char *next = digits->first; next < digits->end; next++) {
        for (int shift = 3; *next != '.' && shift >= 0; shift--) {
            bool bit = digit_value(*next) >> shift & 1;
            if (!(number.mantissa >> 63)) {
                number.mantissa = number.mantissa << 1 | bit;
                number.exponent--;
            } else if (dropped++) {
                number.below_half |= bit;
            } else {
                number.half = bit;
            }
        }
    }
    for (; !(number.mantissa >> 63); number.exponent--)
        number.mantissa <<= 1;
    number = truncate_to(format, number);
    return number.half && (number.below_half || number.mantissa & 1) ? next_up(format, number)
                                                                     : number;
}

/* Good to a few units of a long double's last place. */
static struct binary guess(const struct digits *digits, int top)
{
    long double value = 0;
    int place = top + 1;
    for (const char *next = digits->first; next < digits->end && top - place < 21; next++) {
        if (*next != '.') {
            value = value * 10 + (*next - '0');
            place--;
        }
    }
    /* 10^n is 5^n * 2^n, and keeping the twos apart keeps the value in range. */
    for (int fives = abs(place); fives > 0;) {
        long double factor = 1;
        for (; fives > 0 && factor < 0x1p61L; fives--)
            factor *= 5;
        value = place < 0 ? value / factor : value * factor;
    }
    union extended parts = {value};
    return (struct binary){.mantissa = parts.mantissa,
                           .exponent = parts.exponent - EXTENDED_BIAS + place};
}

/* The sign of the text's value less the number's, or less the midpoint above the number. */
static int compare(const struct digits *digits, int top, struct binary number, bool midpoint)
{
    uint32_t limbs[decimal_limbs_for(number.exponent)];
    struct decimal exact = {.limbs = limbs};
    __decimal_set(&exact, number.mantissa, midpoint, number.exponent);
    if (!exact.count || top != __decimal_top(&exact))
        return exact.count ? top - __decimal_top(&exact) : 1;

    int place = top;
    for (const char *next = digits->first; next < digits->end; next++) {
        int difference = *next == '.' ? 0 : *next - '0' - __decimal_digit(&exact, place--);
        if (difference)
            return difference;
    }
    return __decimal_bottom(&exact) <= place ? -1 : 0;
}

/* Whether the text is nearer to the next number up, or half way to it from an odd one. */
static bool rounds_above(const struct digits *digits, int top, struct binary number)
{
    int side = compare(digits, top, number, true);
    return side > 0 || (side == 0 && number.mantissa & 1);
}

static struct binary from_decimal(const struct precision *format, const struct digits *digits)
{
    int top = digits->top + digits->exponent;
    if (top < format->least_place)
        return (struct binary){0, format->least_exponent, .below_half = true};
    if (top > format->greatest_place)
        return (struct binary){.exponent = FAR_EXPONENT};

    struct binary number = truncate_to(format, guess(digits, top));
    while (rounds_above(digits, top, number))
        number = next_up(format, number);
    while (number.mantissa && !rounds_above(digits, top, next_down(format, number)))
        number = next_down(format, number);
    /* Being inexact matters only where it means underflow. */
    number.half = false;
    number.below_half =
        number.exponent == format->least_exponent && compare(digits, top, number, false);
    return number;
}

static long double value_of(const struct precision *format, struct binary number)
{
    if (number.exponent > format->greatest_exponent) {
        errno = ERANGE;
        return __builtin_infl();
    }
    if (number.mantissa <= full_mantissa(format) / 2 && (number.half || number.below_half))
        errno = ERANGE;
    return scale_by_two(number.mantissa, number.exponent);
}

static bool starts_with(const char *text, const char *word)
{
    while (*word && tolower(*text++) == *word)
        word++;
    return !*word;
}

static bool starts_with_digits(const char *text, unsigned base)
{
    return digit_value(text[*text == '.']) < base;
}

/* Returns the end of the exponent, or `text` if there is none. */
static const char *read_exponent(const char *text, char letter, int *exponent)
{
    if (tolower(*text) != letter)
        return text;
    const char *next = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!isdigit(*next))
        return text;
    for (; isdigit(*next); next++)
        *exponent = *exponent < FAR_EXPONENT ? *exponent * 10 + (*next - '0') : *exponent;
    *exponent = text[1] == '-' ? -*exponent : *exponent;
    return next;
}

static const char *read_digits(const char *text, unsigned base, struct digits *digits)
{
    const char *point = NULL;
    *digits = (struct digits){0};
    for (; digit_value(*text) < base || (*text == '.' && !point); text++) {
        if (*text == '.')
            point = text;
        else if (*text != '0' && !digits->first)
            digits->first = text;
    }
    digits->end = text;
    point = point ? point : text;
    if (digits->first)
        digits->top = point - digits->first - (digits->first < point);
    return read_exponent(text, base == 16 ? 'p' : 'e', &digits->exponent);
}

/* Returns the end of the number, or NULL if there is none. */
static const char *read_magnitude(const struct precision *format, const char *text,
                                  long double *value)
{
    if (starts_with(text, "inf")) {
        *value = __builtin_infl();
        return text + (starts_with(text, "infinity") ? 8 : 3);
    }
    if (starts_with(text, "nan")) {
        *value = __builtin_nanl("");
        const char *close = text + 4;
        while (text[3] == '(' && (isalnum(*close) || *close == '_'))
            close++;
        return text[3] == '(' && *close == ')' ? close + 1 : text + 3;
    }
    if (!starts_with_digits(text, 10))
        return NULL;
    bool hexadecimal = starts_with(text, "0x") && starts_with_digits(text + 2, 16);
    struct digits digits;
    text = hexadecimal ? read_digits(text + 2, 16, &digits) : read_digits(text, 10, &digits);
    if (digits.first)
        *value = value_of(format, (hexadecimal ? from_hexadecimal : from_decimal)(format, &digits));
    return text;
}

static long double parse(const struct precision *format, const char *text, char **end)
{
    bool negative;
    long double value = 0;
    const char *after = read_magnitude(format, __parse_sign(text, &negative), &value);
    if (end)
        *end = (char *)(after ? after : text);
    return negative && after ? -value : value;
}

PUBLIC float strtof(const char *restrict text, char **restrict end)
{
    return (float)parse(&of_float, text, end);
}

PUBLIC double strtod(const char *restrict text, char **restrict end)
{
    return (double)parse(&of_double, text, end);
}

PUBLIC long double strtold(const char *restrict text, char **restrict end)
{
    return parse(&of_long_double, text, end);
}

PUBLIC double atof(const char *text)
{
    return (double)parse(&of_double, text, NULL);
}
