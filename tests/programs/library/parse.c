/* Random text through the strtol and strtod families. */
#include <errno.h>

#include "dice.h"

static char text[1200];

#define SHOW(format, call)                                                                         \
    do {                                                                                           \
        char *end = text;                                                                          \
        errno = 0;                                                                                 \
        __auto_type value = call;                                                                  \
        printf(" " format " %d %d", value, errno, (int)(end - text));                              \
    } while (0)

static void make_integer(void)
{
    strcpy(text, PICK("", "", " ", "\t -", "-", "+", "+-"));
    strcat(text, PICK("", "", "", "0", "0x", "0X", "922337203685477580", "1844674407370955161"));
    append_some(text, PICK("01", "0123456789", "0123456789abcdefABCDEFz "), 22);
}

static void make_float(void)
{
    strcpy(text, PICK("", "", " ", "-", "+"));
    int hexadecimal = below(4) == 0;
    const char *digits =
        hexadecimal ? PICK("0123456789abcdef", "08", "f") : PICK("0123456789", "09");
    strcat(text, hexadecimal ? "0x"
                 : below(10) ? ""
                             : PICK("inf", "INFINITY", "infin", "nan", "nan(", "x"));
    append_some(text, digits, 12);
    strcat(text, PICK("", ".", "."));
    append_some(text, digits, 24);
    strcat(text, hexadecimal ? PICK("", "p", "p-", "P+", "p-10")
                             : PICK("", "e", "e-", "E+", "e-3", "e3"));
    append_some(text, "0123456789", below(20) ? 2 : 12);
}

/* Exactly half way between two doubles, or a hair to either side. */
static void make_midpoint(void)
{
    uint64_t pattern = bits() >> 1;
    pattern = below(4) ? pattern % 0x7ff0000000000000 : pattern >> (12 + below(50));
    sprintf(text, "%.800Le", ((long double)double_of(pattern) + double_of(pattern + 1)) / 2);
    char *exponent = strchr(text, 'e');
    if (below(3) == 0)
        exponent[-1] = '1';
    else if (below(2))
        memmove(text + 30, exponent, strlen(exponent) + 1);
}

static void show_float(void)
{
    printf("%.70s", text);
    SHOW("%a", strtof(text, &end));
    SHOW("%a", strtod(text, &end));
    SHOW("%La", strtold(text, &end));
    putchar('\n');
}

int main(int argc, char **argv)
{
    static const int bases[] = {0, 0, 10, 10, 16, 8, 2, 36, 1, 37};
    static const char *const corners[] = {
        "1.7976931348623158e308",
        "1.7976931348623159e308",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
        "2.2250738585072011e-308",
        "3.4028235677973366e38",
        "7.0064923216240854e-46",
        "9007199254740993",
        "1.18973149535723176502e4932",
        "1.2e4932",
        "3.6e-4951",
        "1.8e-4951",
        "0x1p-1075",
        "0x1.8p-1074",
        "0x.p1",
        "0e99999999999",
        ".",
        "nan(a_1)",
    };
    for (int rounds = begin(argv); rounds; rounds--) {
        int base = bases[below(10)];
        make_integer();
        printf("%s in %d:", text, base);
        SHOW("%lld", strtoll(text, &end, base));
        SHOW("%llu", strtoull(text, &end, base));
        putchar('\n');
        make_float();
        show_float();
        if (rounds % 4 == 0) {
            make_midpoint();
            show_float();
        }
    }
    for (size_t i = 0; i < sizeof corners / sizeof *corners; i++) {
        strcpy(text, corners[i]);
        show_float();
    }
}
