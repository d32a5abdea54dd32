#pragma once

#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")

#define M_E 2.7182818284590452354
#define M_LOG2E 1.4426950408889634074
#define M_LOG10E 0.43429448190325182765
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_1_PI 0.31830988618379067154
#define M_2_PI 0.63661977236758134308
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.70710678118654752440

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4

#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)

/* Each function comes in three precisions, as in sqrtf, sqrt and sqrtl. */
/* clang-format off */
#define __MATH_FUNCTIONS(real, suffix) \
    real sqrt##suffix(real); \
    real cbrt##suffix(real); \
    real exp##suffix(real); \
    real exp2##suffix(real); \
    real expm1##suffix(real); \
    real log##suffix(real); \
    real log2##suffix(real); \
    real log10##suffix(real); \
    real log1p##suffix(real); \
    real sin##suffix(real); \
    real cos##suffix(real); \
    real tan##suffix(real); \
    real asin##suffix(real); \
    real acos##suffix(real); \
    real atan##suffix(real); \
    real sinh##suffix(real); \
    real cosh##suffix(real); \
    real tanh##suffix(real); \
    real fabs##suffix(real); \
    real floor##suffix(real); \
    real ceil##suffix(real); \
    real trunc##suffix(real); \
    real round##suffix(real); \
    real rint##suffix(real); \
    real nearbyint##suffix(real); \
    real pow##suffix(real, real); \
    real hypot##suffix(real, real); \
    real atan2##suffix(real, real); \
    real fmod##suffix(real, real); \
    real remainder##suffix(real, real); \
    real fmin##suffix(real, real); \
    real fmax##suffix(real, real); \
    real copysign##suffix(real, real); \
    real ldexp##suffix(real, int); \
    real frexp##suffix(real, int *); \
    real modf##suffix(real, real *); \
    long lround##suffix(real); \
    long lrint##suffix(real); \
    long long llround##suffix(real);

__MATH_FUNCTIONS(float, f)
__MATH_FUNCTIONS(double, )
__MATH_FUNCTIONS(long double, l)
/* clang-format on */

#undef __MATH_FUNCTIONS
