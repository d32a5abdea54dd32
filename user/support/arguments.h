/* A program's arguments: positional, all optional, each read into an int that holds its default. */
#pragma once

struct argument {
    const char *name;
    int *value;
    int min, max;      /* of a number */
    const char *words; /* of a choice, as "red|green|blue"; the value is the word's position */
};

/* clang-format off */
#define NUMBER(variable, min, max) {#variable, &(variable), (min), (max), 0}
#define CHOICE(variable, words) {#variable, &(variable), 0, 0, (words)}
/* clang-format on */

/* Takes NUMBERs and CHOICEs. A bad argument ends the program with a message and status 2. */
#define READ_ARGUMENTS(argc, argv, ...)                                                            \
    read_arguments((argc), (argv), (const struct argument[]){__VA_ARGS__, {0}})

void read_arguments(int argc, char **argv, const struct argument *expected);
