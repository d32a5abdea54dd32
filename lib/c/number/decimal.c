#include "c/number/decimal.h"

#define LIMB_DIGITS 9
#define LIMB_BASE 1000000000u

static const uint32_t powers_of_ten[LIMB_DIGITS] = {
    1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000,
};

/* Multiplies the integer by a factor, and adds to it. Neither may be above LIMB_BASE. */
static void multiply_add(struct decimal *number, uint32_t factor, uint32_t carry)
{
    for (int i = 0; i < number->count; i++) {
        uint64_t product = (uint64_t)number->limbs[i] * factor + carry;
        /* The quotient fits in 32 bits, which the compiler cannot know. */
        __asm__("divl %4"
                : "=a"(carry), "=d"(number->limbs[i])
                : "0"((uint32_t)product), "1"((uint32_t)(product >> 32)), "r"(LIMB_BASE));
    }
    if (carry)
        number->limbs[number->count++] = carry;
}

static void multiply_by_power(struct decimal *number, uint32_t base, int exponent)
{
    while (exponent > 0) {
        uint32_t factor = 1;
        for (; exponent > 0 && factor < LIMB_BASE / 5; exponent--)
            factor *= base;
        multiply_add(number, factor, 0);
    }
}

void __decimal_set(struct decimal *number, uint64_t mantissa, bool and_a_half, int exponent)
{
    number->count = 0;
    for (int shift = 48; shift >= 0; shift -= 16)
        multiply_add(number, 1 << 16, (uint16_t)(mantissa >> shift));
    if (and_a_half) {
        multiply_add(number, 2, 1);
        exponent--;
    }
    /* Halving is multiplying by five and moving the point. */
    number->lowest_place = exponent < 0 ? exponent : 0;
    multiply_by_power(number, exponent < 0 ? 5 : 2, exponent < 0 ? -exponent : exponent);
}

int __decimal_digit(const struct decimal *number, int64_t place)
{
    int64_t position = place - number->lowest_place;
    if (position < 0 || position >= (int64_t)number->count * LIMB_DIGITS)
        return 0;
    int index = (int)position;
    return (int)(number->limbs[index / LIMB_DIGITS] / powers_of_ten[index % LIMB_DIGITS] % 10);
}

int __decimal_top(const struct decimal *number)
{
    for (int place = number->lowest_place + number->count * LIMB_DIGITS;
         place >= number->lowest_place; place--)
        if (__decimal_digit(number, place))
            return place;
    return 0;
}

int __decimal_bottom(const struct decimal *number)
{
    for (int index = 0; index < number->count * LIMB_DIGITS; index++)
        if (__decimal_digit(number, number->lowest_place + index))
            return number->lowest_place + index;
    return 0;
}

static void add_one(struct decimal *number, int index)
{
    uint32_t amount = powers_of_ten[index % LIMB_DIGITS];
    for (int i = index / LIMB_DIGITS;; i++, amount = 1) {
        if (i == number->count)
            number->limbs[number->count++] = 0;
        number->limbs[i] += amount;
        if (number->limbs[i] < LIMB_BASE)
            return;
        number->limbs[i] -= LIMB_BASE;
    }
}

void __decimal_round(struct decimal *number, int64_t place)
{
    if (place <= number->lowest_place)
        return;
    int first_dropped = __decimal_digit(number, place - 1);
    bool tie = first_dropped == 5 && __decimal_bottom(number) == place - 1;
    bool up = tie ? __decimal_digit(number, place) % 2 : first_dropped >= 5;

    int index = (int)(place - number->lowest_place);
    for (int i = 0; i < number->count && i <= index / LIMB_DIGITS; i++)
        number->limbs[i] -= i < index / LIMB_DIGITS
                                ? number->limbs[i]
                                : number->limbs[i] % powers_of_ten[index % LIMB_DIGITS];
    if (up)
        add_one(number, index);
}
