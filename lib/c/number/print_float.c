/* printf's %f, %e, %g and %a, with every digit exact. */
#include "c/number/decimal.h"
#include "common/field.h"

#define DEFAULT_PRECISION 6
#define DOUBLE_LEAST_EXPONENT (-1022)

/* What ends a number, such as "e+05". It is built from the right. */
struct suffix {
    char text[8];
    int length;
};

static bool is_upper_case(const struct field *field)
{
    return field->conversion < 'a';
}

static char in_case(const struct field *field, char character)
{
    return (char)(is_upper_case(field) && character >= 'a' ? character - ('a' - 'A') : character);
}

static struct suffix exponent_suffix(char letter, int exponent, int least_digits)
{
    struct suffix suffix = {.length = 0};
    char *end = suffix.text + sizeof suffix.text;
    for (int rest = exponent < 0 ? -exponent : exponent; rest || suffix.length < least_digits;
         rest /= 10)
        end[-++suffix.length] = (char)('0' + rest % 10);
    end[-++suffix.length] = exponent < 0 ? '-' : '+';
    end[-++suffix.length] = letter;
    return suffix;
}

static void put_suffix(struct output *out, const struct suffix *suffix)
{
    __output_text(out, suffix->text + sizeof suffix->text - suffix->length, suffix->length);
}

/* Prints a number that has been rounded, with `decimals` digits after the point. */
static void put_decimal(struct output *out, const struct field *field, const struct decimal *number,
                        bool scientific, int64_t decimals)
{
    int top = __decimal_top(number);
    int units = scientific ? top : 0; /* the place before the point */
    int first = top > units ? top : units;
    bool point = decimals || field->alternate;
    struct suffix suffix = {.length = 0};
    if (scientific)
        suffix = exponent_suffix(in_case(field, 'e'), top, 2);

    char sign[] = {field->sign, 0};
    int64_t after =
        __field_open(out, field, sign, first - units + 1 + point + decimals + suffix.length);
    for (int64_t place = first; place >= units - decimals; place--) {
        __output_repeat(out, (char)('0' + __decimal_digit(number, place)), 1);
        if (place == units && point)
            __output_text(out, ".", 1);
    }
    put_suffix(out, &suffix);
    __output_repeat(out, ' ', after);
}

static void put_general(struct output *out, const struct field *field, struct decimal *number,
                        int64_t digits)
{
    __decimal_round(number, __decimal_top(number) - digits + 1);
    int top = __decimal_top(number);
    bool scientific = top < -4 || top >= digits;
    int64_t last = field->alternate ? top - digits + 1 : __decimal_bottom(number);
    int64_t decimals = (scientific ? top : 0) - last;
    put_decimal(out, field, number, scientific, decimals > 0 ? decimals : 0);
}

static void put_in_base_ten(struct output *out, const struct field *field, uint64_t mantissa,
                            int exponent)
{
    if (!mantissa)
        exponent = 0;
    for (; exponent < 0 && mantissa % 2 == 0; exponent++)
        mantissa /= 2;
    uint32_t limbs[decimal_limbs_for(exponent)];
    struct decimal number = {.limbs = limbs};
    __decimal_set(&number, mantissa, false, exponent);

    int64_t precision = field->precision < 0 ? DEFAULT_PRECISION : field->precision;
    if (field->conversion == in_case(field, 'g')) {
        put_general(out, field, &number, precision ? precision : 1);
        return;
    }
    bool scientific = field->conversion == in_case(field, 'e');
    __decimal_round(&number, (scientific ? __decimal_top(&number) : 0) - precision);
    put_decimal(out, field, &number, scientific, precision);
}

/* A number for %a: one hexadecimal digit, the fraction from the top bit down, and a power of two.
 */
struct hexadecimal {
    unsigned lead;
    uint64_t fraction;
    int exponent;
};

/* As glibc has it: a double leads with its one hidden bit, and a long double with four bits. */
static struct hexadecimal to_hexadecimal(uint64_t mantissa, int exponent, bool extended)
{
    int lead_bits = extended ? 4 : 1;
    exponent += 64 - lead_bits;
    for (; mantissa && !extended && exponent < DOUBLE_LEAST_EXPONENT; exponent++)
        mantissa /= 2;
    return (struct hexadecimal){mantissa >> (64 - lead_bits), mantissa << lead_bits,
                                mantissa ? exponent : 0};
}

static void round_hexadecimal(struct hexadecimal *number, int digits)
{
    const uint64_t half = 1ull << 63;
    uint64_t dropped = number->fraction << 4 * digits;
    uint64_t unit = digits ? 1ull << (64 - 4 * digits) : 0; /* 0 stands for 2^64 */
    bool odd = digits ? number->fraction & unit : number->lead & 1;
    number->fraction &= -unit;
    if (dropped < half || (dropped == half && !odd))
        return;
    number->fraction += unit;
    if (!number->fraction && ++number->lead == 16) {
        number->lead = 1;
        number->exponent += 4;
    }
}

static void put_hexadecimal(struct output *out, const struct field *field,
                            struct hexadecimal number)
{
    int64_t digits = field->precision;
    if (digits < 0)
        digits = number.fraction ? 16 - __builtin_ctzll(number.fraction) / 4 : 0;
    else if (digits < 16)
        round_hexadecimal(&number, (int)digits);
    bool point = digits || field->alternate;
    struct suffix suffix = exponent_suffix(in_case(field, 'p'), number.exponent, 1);

    static const char alphabet[] = "0123456789abcdef";
    char prefix[] = {field->sign, '0', in_case(field, 'x'), 0};
    int64_t after =
        __field_open(out, field, prefix + !field->sign, 1 + point + digits + suffix.length);
    __output_repeat(out, in_case(field, alphabet[number.lead]), 1);
    __output_text(out, ".", point);
    for (; digits; digits--, number.fraction <<= 4)
        __output_repeat(out, in_case(field, alphabet[number.fraction >> 60]), 1);
    put_suffix(out, &suffix);
    __output_repeat(out, ' ', after);
}

static void put_word(struct output *out, struct field *field, const char *word)
{
    char sign[] = {field->sign, 0};
    field->zero = false;
    int64_t after = __field_open(out, field, sign, 3);
    for (; *word; word++)
        __output_repeat(out, in_case(field, *word), 1);
    __output_repeat(out, ' ', after);
}

void __format_float(struct output *out, struct field *field, long double value, bool extended)
{
    union extended number = {value};
    /* A subnormal has the scale of the least normal number. */
    int exponent = (number.exponent ? number.exponent : 1) - EXTENDED_BIAS;
    if (number.negative)
        field->sign = '-';

    if (number.exponent == EXTENDED_NOT_FINITE)
        put_word(out, field, number.mantissa << 1 ? "nan" : "inf");
    else if (field->conversion == in_case(field, 'a'))
        put_hexadecimal(out, field, to_hexadecimal(number.mantissa, exponent, extended));
    else
        put_in_base_ten(out, field, number.mantissa, exponent);
}
