/* wc: counts the lines, words and bytes of a file or of its input; with -l, -w or -c, just those.
 */
#include <ctype.h>
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define KINDS "lwc"

int main(int argc, char **argv)
{
    char chosen[] = KINDS;
    for (int option; (option = getopt(argc, argv, KINDS)) != -1;) {
        if (option == '?')
            return 2;
        chosen[strchr(KINDS, option) - KINDS] = '+';
    }
    if (argc > optind + 1)
        errx(2, "usage: wc [-l] [-w] [-c] [FILE]");
    FILE *file = optind < argc ? fopen(argv[optind], "r") : stdin;
    if (!file)
        err(1, "%s", argv[optind]);

    long lines = 0, words = 0, bytes = 0;
    for (int byte, previous = ' '; (byte = getc(file)) != EOF; previous = byte) {
        lines += byte == '\n';
        words += isspace(previous) && !isspace(byte);
        bytes++;
    }
    const long counts[] = {lines, words, bytes};
    for (int kind = 0, shown = 0; chosen[kind]; kind++)
        if (chosen[kind] == '+' || !strchr(chosen, '+'))
            printf("%s%ld", shown++ ? " " : "", counts[kind]);
    putchar('\n');
    return 0;
}
