/* Prints each function's result for random arguments, for a comparison in units of the last place.
 */
#include <errno.h>
#include <math.h>

#include "dice.h"

#define NAMED(function)                                                                            \
    {                                                                                              \
#function, function                                                                        \
    }

static const struct {
    const char *name;
    double (*call)(double);
} unary[] = {NAMED(sqrt), NAMED(cbrt),  NAMED(exp),   NAMED(exp2),  NAMED(expm1), NAMED(log),
             NAMED(log2), NAMED(log10), NAMED(log1p), NAMED(sin),   NAMED(cos),   NAMED(tan),
             NAMED(asin), NAMED(acos),  NAMED(atan),  NAMED(sinh),  NAMED(cosh),  NAMED(tanh),
             NAMED(fabs), NAMED(floor), NAMED(ceil),  NAMED(trunc), NAMED(round), NAMED(rint)};

static const struct {
    const char *name;
    double (*call)(double, double);
} binary[] = {NAMED(pow),       NAMED(hypot), NAMED(atan2), NAMED(fmod),
              NAMED(remainder), NAMED(fmin),  NAMED(fmax),  NAMED(copysign)};

static void show(const char *name, double result)
{
    printf("%s %a %d\n", name, result, errno == EDOM);
    errno = 0;
}

static int is_periodic(double (*function)(double))
{
    return function == sin || function == cos || function == tan;
}

int main(int argc, char **argv)
{
    for (int rounds = begin(argv); rounds; rounds--) {
        double x = any_double(), y = any_double(), whole;
        int exponent;
        printf("arguments %a %a\n", x, y);
        for (size_t i = 0; i < sizeof unary / sizeof *unary; i++)
            if (!is_periodic(unary[i].call) || !isfinite(x) || fabs(x) < 0x1p31)
                show(unary[i].name, unary[i].call(x));
        for (size_t i = 0; i < sizeof binary / sizeof *binary; i++)
            if (x != y)
                show(binary[i].name, binary[i].call(x, y));
        show("frexp", frexp(x, &exponent));
        show("exponent", exponent);
        show("modf", modf(x, &whole));
        show("whole", whole);
        show("ldexp", ldexp(x, below(200) - 100));
        show("floorf", floorf(x));
        show("lround", fabs(x) < 1e9 ? lround(x) : 0);
        show("power-of-ten", pow(10, rounds % 23));
    }
}
