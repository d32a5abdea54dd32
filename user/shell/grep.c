/* grep: prints the lines of a file, or of its input, that contain a text. It knows no patterns. */
#include <err.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3)
        errx(2, "usage: grep TEXT [FILE]");
    FILE *file = argc == 3 ? fopen(argv[2], "r") : stdin;
    if (!file)
        err(2, "%s", argv[2]);
    int status = 1;
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, file) >= 0;) {
        if (strstr(line, argv[1])) {
            fputs(line, stdout);
            status = 0;
        }
    }
    return status;
}
