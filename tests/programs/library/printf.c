/* Random formats and values through snprintf. */
#include <errno.h>

#include "dice.h"

static char format[64], text[6000];

static void make_format(const char *size, const char *conversion)
{
    strcpy(format, "%");
    append_some(format, "-+ #0", 3);
    strcat(format, PICK("", "", "1", "5", "12", "30"));
    strcat(format, PICK("", "", "", ".", ".0", ".1", ".2", ".6", ".13", ".17", ".40"));
    strcat(strcat(format, size), conversion);
}

#define SHOW(value)                                                                                \
    do {                                                                                           \
        int length = snprintf(text, sizeof text, format, value);                                   \
        printf("%s %d [%s]\n", format, length, text);                                              \
    } while (0)

static void show_long_double(void)
{
    union {
        long double value;
        struct {
            uint64_t mantissa;
            uint16_t exponent;
        };
    } number = {.mantissa = bits() | 1ull << 63};
    int huge = below(40) == 0;
    number.exponent = huge ? 1 + below(32766) : 16300 + below(160);
    make_format("L", huge ? PICK("e", "g", "a") : PICK("f", "e", "G", "a"));
    SHOW(number.value);
}

static void show_corners(void)
{
    int count;
    signed char small;
    char *made;
    printf("%*d|%-*d|%*d|%.*f|%.*s|%%|%5%|\n", 4, 1, 4, 2, -4, 3, -1, 2.5, 2, "abc");
    printf("%p %12p %-12p| %s %.3s|%y %'d\n", NULL, (void *)0x1234, NULL, (char *)NULL,
           (char *)NULL, 1234567);
    printf("%zu %zd %td %ld %lu %jd %lf%n%hhn\n", sizeof(int), (ssize_t)-1, (ssize_t)-2, -3L, 4UL,
           INTMAX_MIN, 1.5, &count, &small);
    printf("%d %d %d\n", count, small, snprintf(NULL, 0, "%d", 12345));
    count = snprintf(text, 4, "%d", 123456);
    printf("%d %s\n", count, text);
    count = asprintf(&made, "%.1100f", 5e-324);
    printf("%d %s\n", count, made);
    errno = ENOENT;
    printf("%m %Lf\n", 1e400L);
}

int main(int argc, char **argv)
{
    for (int rounds = begin(argv); rounds; rounds--) {
        make_format(PICK("", "h", "hh"), "");
        strcat(format, PICK("d", "i", "u", "o", "x", "X"));
        SHOW((int)any_integer());
        make_format("ll", PICK("d", "u", "o", "x"));
        SHOW(any_integer());
        make_format("", "s");
        SHOW(PICK("", "a", "philosopher"));
        make_format("", "c");
        SHOW('a' + below(26));
        for (int i = 0; i < 4; i++) {
            make_format("", PICK("f", "f", "F", "e", "E", "g", "g", "G", "a", "A"));
            SHOW(any_double());
        }
        show_long_double();
    }
    show_corners();
}
