/* Random formats and text through sscanf. Each conversion's target is shown as raw bytes. */
#include "dice.h"

static void add_conversion(char *format, char *text)
{
    strcat(format, PICK("%", "%", " %", ",%"));
    strcat(text, strchr(format, ',') ? PICK(",", ",", " ") : PICK("", " ", " \t"));
    strcat(format, PICK("", "", "", "1", "3", "7"));
    int kind = below(3);
    if (kind == 0) {
        strcat(format, PICK("d", "i", "u", "x", "o", "hd", "hhu", "lld", "llx", "lli"));
        strcat(text, PICK("", "", "-", "+", "0", "0x"));
        append_some(text, PICK("0123456789", "0123456789abcdef"), 12);
    } else if (kind == 1) {
        strcat(format, PICK("f", "lf", "lg", "le"));
        strcat(text, PICK("", "", "-", "+"));
        strcat(text, below(4) ? "" : PICK("0x", "0x1", "inf", "nan", "infinity", "in"));
        append_some(text, "0123456789", 4);
        strcat(text, PICK("", ".", ".25", "e", "e+", "e-3", ".5e2"));
    } else {
        strcat(format, PICK("s", "c", "[a-c]", "[^,]", "[]a-]", "[^]b]", "[c-a]"));
        append_some(text, "abc]- ", 6);
    }
}

int main(int argc, char **argv)
{
    for (int rounds = begin(argv); rounds; rounds--) {
        char format[64] = "", text[128] = "";
        uint64_t values[2][16] = {{0}};
        int consumed = -1;
        add_conversion(format, text);
        add_conversion(format, text);
        strcat(format, PICK("%n", " %n", "%%%n", "%*c%n"));
        append_some(text, " %x", 2);
        int count = sscanf(text, format, values[0], values[1], &consumed);
        printf("\"%s\" \"%s\" %d %d %llx %llx\n", format, text, count, consumed,
               (long long)values[0][0], (long long)values[1][0]);
    }
    char *word, *rest;
    long double wide;
    int count = sscanf("a-rather-long-word 0.1 and more", "%ms %Lf %m[^\n]", &word, &wide, &rest);
    printf("%d %s %La %s\n", count, word, wide, rest);
    printf("%d %d %d\n", sscanf("", "%d", &count), sscanf("1", "%*d%d", &count), sscanf("", " "));
}
