#include "support/arguments.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_number(const struct argument *argument, const char *text)
{
    char *end;
    long number = strtol(text, &end, 10);
    if (end == text || *end != '\0' || number < argument->min || number > argument->max)
        return false;
    *argument->value = (int)number;
    return true;
}

static bool read_choice(const struct argument *argument, const char *text)
{
    const char *word = argument->words;
    for (int position = 0; *word != '\0'; position++) {
        size_t length = strcspn(word, "|");
        if (length == strlen(text) && strncmp(word, text, length) == 0) {
            *argument->value = position;
            return true;
        }
        word += length + (word[length] == '|');
    }
    return false;
}

static _Noreturn void exit_with_usage(const char *program, const struct argument *expected)
{
    fprintf(stderr, "usage: %s", program);
    for (; expected->name; expected++)
        fprintf(stderr, " [%s]", expected->words ? expected->words : expected->name);
    fprintf(stderr, "\n");
    exit(2);
}

static void complain(const char *program, const struct argument *argument, const char *text)
{
    if (argument->words)
        fprintf(stderr, "%s: %s must be one of %s, not \"%s\"\n", program, argument->name,
                argument->words, text);
    else
        fprintf(stderr, "%s: %s must be a number from %d to %d, not \"%s\"\n", program,
                argument->name, argument->min, argument->max, text);
}

void read_arguments(int argc, char **argv, const struct argument *expected)
{
    for (int i = 1; i < argc; i++) {
        const struct argument *argument = &expected[i - 1];
        if (!argument->name) {
            fprintf(stderr, "%s: too many arguments, from \"%s\" on\n", argv[0], argv[i]);
            exit_with_usage(argv[0], expected);
        }
        if (!(argument->words ? read_choice : read_number)(argument, argv[i])) {
            complain(argv[0], argument, argv[i]);
            exit_with_usage(argv[0], expected);
        }
    }
}
