/*
 * <math.h>, on the x87. Each function is worked out once, in long double, whose eleven spare bits
 * absorb the error of a few steps before the result is rounded to a double.
 */
#include <math.h>

#include "c/internal.h"
#include "c/number/decimal.h"

typedef long double real;

#define LN_2 0.693147180559945309417L
#define LOG10_2 0.301029995663981195214L
#define LOG2_E 1.442695040888963407360L
#define BEYOND_EXPONENTS 20000 /* two to this power, or its inverse, is out of every range */

static real core_fabs(real x)
{
    return __builtin_fabsl(x);
}

static real core_copysign(real x, real y)
{
    return __builtin_copysignl(x, y);
}

static real core_fmin(real x, real y)
{
    return x < y || isnan(y) ? x : y;
}

static real core_fmax(real x, real y)
{
    return x > y || isnan(y) ? x : y;
}

static real core_rint(real x)
{
    __asm__("frndint" : "+t"(x));
    return x;
}

static real core_floor(real x)
{
    real nearest = core_rint(x);
    return nearest > x ? nearest - 1 : nearest;
}

static real core_ceil(real x)
{
    return -core_floor(-x);
}

static real core_trunc(real x)
{
    return core_copysign(core_floor(core_fabs(x)), x);
}

static real core_round(real x)
{
    real whole = core_trunc(x);
    return core_fabs(x - whole) >= 0.5L ? whole + core_copysign(1, x) : whole;
}

/* The instruction may stop half way, which it shows by flag C2 of the status word. */
#define REPEAT_UNTIL_DONE(instruction) "1: " instruction "; fnstsw %%ax; test $0x400, %%ax; jnz 1b"

static real core_fmod(real x, real y)
{
    __asm__(REPEAT_UNTIL_DONE("fprem") : "+t"(x) : "u"(y) : "ax", "cc");
    return x;
}

static real core_remainder(real x, real y)
{
    __asm__(REPEAT_UNTIL_DONE("fprem1") : "+t"(x) : "u"(y) : "ax", "cc");
    return x;
}

/* Returns the fraction, from 1/2 up to 1. */
static real split(real x, int *exponent)
{
    *exponent = 0;
    if (x == 0 || !isfinite(x))
        return x;
    real fraction, power;
    __asm__("fxtract" : "=t"(fraction), "=u"(power) : "0"(x));
    *exponent = (int)power + 1;
    return fraction / 2;
}

static real core_sqrt(real x)
{
    __asm__("fsqrt" : "+t"(x));
    return x;
}

static real core_hypot(real x, real y)
{
    return isinf(x) || isinf(y) ? INFINITY : core_sqrt(x * x + y * y);
}

static real times_log2(real factor, real x)
{
    __asm__("fyl2x" : "+t"(x) : "u"(factor) : "st(1)");
    return x;
}

static real core_log(real x)
{
    return times_log2(LN_2, x);
}

static real core_log2(real x)
{
    return times_log2(1, x);
}

static real core_log10(real x)
{
    return times_log2(LOG10_2, x);
}

static real core_log1p(real x)
{
    if (!(core_fabs(x) < 0.25L))
        return core_log(1 + x);
    __asm__("fyl2xp1" : "+t"(x) : "u"(LN_2) : "st(1)");
    return x;
}

/* 2^x - 1, for x from -1 to 1. */
static real exp2_less_one(real x)
{
    __asm__("f2xm1" : "+t"(x));
    return x;
}

/* 2^(large + small). The sum is never formed, as it would lose the low bits of `small`. */
static real exp2_of_sum(real large, real small)
{
    if (core_fabs(large + small) > BEYOND_EXPONENTS)
        return large + small > 0 ? INFINITY : 0;
    real whole = core_rint(large + small);
    return scale_by_two(exp2_less_one(large - whole + small) + 1, whole);
}

static real core_exp2(real x)
{
    return exp2_of_sum(x, 0);
}

static real core_exp(real x)
{
    /* log2(e) in two parts, the first so short that a double times it is exact. */
    return isinf(x) ? core_exp2(x)
                    : exp2_of_sum(x * (1477 / 1024.0L), x * 3.122283889634073599247e-4L);
}

static real core_expm1(real x)
{
    return core_fabs(x) < 0.5L ? exp2_less_one(x * LOG2_E) : core_exp(x) - 1;
}

static real positive_power(real x, real y)
{
    if (x == 1)
        return 1;
    if (x == 0 || isinf(x) || isinf(y))
        return (x > 1) == (y > 0) ? INFINITY : 0;
    /* Multiplying is exact whenever the answer can be. */
    if (y == core_rint(y) && core_fabs(y) <= 64) {
        real result = 1;
        for (int bits = (int)core_fabs(y); bits; bits /= 2, x *= x)
            result *= bits % 2 ? x : 1;
        return y < 0 ? 1 / result : result;
    }
    int exponent;
    real fraction = split(x, &exponent);
    if (fraction < M_SQRT1_2) {
        fraction *= 2;
        exponent--;
    }
    return exp2_of_sum(y * exponent, times_log2(y, fraction));
}

static real core_pow(real x, real y)
{
    if (x == 1 || y == 0)
        return 1;
    if (isnan(x) || isnan(y))
        return x + y;
    bool whole = y == core_rint(y), odd = whole && y / 2 != core_rint(y / 2);
    if (x < 0 && isfinite(x) && !whole)
        return -NAN;
    real magnitude = positive_power(core_fabs(x), y);
    return odd ? core_copysign(magnitude, x) : magnitude;
}

static real core_cbrt(real x)
{
    if (x == 0 || !isfinite(x))
        return x;
    real root = core_copysign(positive_power(core_fabs(x), 1 / 3.0L), x);
    return root - (root - x / (root * root)) / 3; /* a step of Newton's method */
}

static real core_sinh(real x)
{
    real grown = core_expm1(core_fabs(x));
    return core_copysign(isinf(grown) ? grown : (grown + grown / (grown + 1)) / 2, x);
}

static real core_cosh(real x)
{
    real grown = core_exp(core_fabs(x));
    return (grown + 1 / grown) / 2;
}

static real core_tanh(real x)
{
    real shrunk = core_expm1(-2 * core_fabs(x));
    return core_copysign(shrunk / (shrunk + 2), x);
}

/*
 * sin(x + quarters * pi/2), by its Taylor series. QEMU hands fsin to the host's library, which has
 * less precision and would make a run depend on the host.
 */
static real shifted_sine(real x, int quarters)
{
    /* pi/2 in three parts. The first two have 32 bits, so their products are exact. */
    const real high = 0x1.921fb544p0L, middle = 0x1.0b4611a6p-34L, low = 0x1.3198a2e037073448p-69L;
    if (core_fabs(x) > 0x1p31L)
        x = core_fmod(x, 4 * (high + middle));
    if (isnan(x) || (x == 0 && !quarters))
        return x;
    real turns = core_rint(x / (high + middle));
    x = x - turns * high - turns * middle - turns * low;
    quarters += (int)turns;

    real sum = 1;
    for (int n = quarters & 1 ? 20 : 21; n > 1; n -= 2)
        sum = 1 - sum * x * x / (n * (n - 1));
    sum *= quarters & 1 ? 1 : x;
    return quarters & 2 ? -sum : sum;
}

static real core_sin(real x)
{
    return shifted_sine(x, 0);
}

static real core_cos(real x)
{
    return shifted_sine(x, 1);
}

static real core_tan(real x)
{
    return core_sin(x) / core_cos(x);
}

static real core_atan2(real y, real x)
{
    __asm__("fpatan" : "+t"(x) : "u"(y) : "st(1)");
    return x;
}

static real core_atan(real x)
{
    return core_atan2(x, 1);
}

static real core_asin(real x)
{
    return core_atan2(x, core_sqrt((1 - x) * (1 + x)));
}

static real core_acos(real x)
{
    return core_atan2(core_sqrt((1 - x) * (1 + x)), x);
}

/* Sets errno if the result is no number, or is infinite, where its arguments were not. */
static real reported(real result, real x, real y)
{
    if (isnan(result) && !isnan(x) && !isnan(y))
        errno = EDOM;
    else if (isinf(result) && isfinite(x) && isfinite(y))
        errno = ERANGE;
    return result;
}

/* Only a store to memory makes the x87 round. */
#define ROUNDED(type, value) (*(volatile type *)&(type){value})

#define UNARY(type, name, core)                                                                    \
    PUBLIC type name(type x)                                                                       \
    {                                                                                              \
        return reported(ROUNDED(type, core(x)), x, 0);                                             \
    }

#define BINARY(type, name, core)                                                                   \
    PUBLIC type name(type x, type y)                                                               \
    {                                                                                              \
        return reported(ROUNDED(type, core(x, y)), x, y);                                          \
    }

/* gcc joins a sin and a cos of one angle into sincos. */
#define OTHERS(type, suffix)                                                                       \
    PUBLIC type ldexp##suffix(type x, int exponent)                                                \
    {                                                                                              \
        return reported(ROUNDED(type, scale_by_two(x, exponent)), x, 0);                           \
    }                                                                                              \
    PUBLIC type frexp##suffix(type x, int *exponent)                                               \
    {                                                                                              \
        return split(x, exponent);                                                                 \
    }                                                                                              \
    PUBLIC type modf##suffix(type x, type *whole)                                                  \
    {                                                                                              \
        *whole = core_trunc(x);                                                                    \
        return core_copysign(isinf(x) ? 0 : x - *whole, x);                                        \
    }                                                                                              \
    PUBLIC long lrint##suffix(type x)                                                              \
    {                                                                                              \
        return (long)core_rint(x);                                                                 \
    }                                                                                              \
    PUBLIC long lround##suffix(type x)                                                             \
    {                                                                                              \
        return (long)core_round(x);                                                                \
    }                                                                                              \
    PUBLIC long long llround##suffix(type x)                                                       \
    {                                                                                              \
        return (long long)core_round(x);                                                           \
    }                                                                                              \
    PUBLIC void sincos##suffix(type x, type *sine, type *cosine)                                   \
    {                                                                                              \
        *sine = core_sin(x);                                                                       \
        *cosine = core_cos(x);                                                                     \
    }                                                                                              \
    ALIAS(nearbyint##suffix, rint##suffix);

/* clang-format off */
#define EACH(form, name) \
    form(float, name##f, core_##name) \
    form(double, name, core_##name) \
    form(real, name##l, core_##name)

EACH(UNARY, fabs)  EACH(UNARY, floor) EACH(UNARY, ceil)  EACH(UNARY, trunc) EACH(UNARY, round)
EACH(UNARY, rint)  EACH(UNARY, sqrt)  EACH(UNARY, cbrt)  EACH(UNARY, exp)   EACH(UNARY, exp2)
EACH(UNARY, expm1) EACH(UNARY, log)   EACH(UNARY, log2)  EACH(UNARY, log10) EACH(UNARY, log1p)
EACH(UNARY, sin)   EACH(UNARY, cos)   EACH(UNARY, tan)   EACH(UNARY, asin)  EACH(UNARY, acos)
EACH(UNARY, atan)  EACH(UNARY, sinh)  EACH(UNARY, cosh)  EACH(UNARY, tanh)

EACH(BINARY, pow)  EACH(BINARY, hypot) EACH(BINARY, atan2)    EACH(BINARY, fmod)
EACH(BINARY, fmin) EACH(BINARY, fmax)  EACH(BINARY, copysign) EACH(BINARY, remainder)

OTHERS(float, f)
OTHERS(double, )
OTHERS(real, l)
