/* The rest of <string.h> and <strings.h>, beside what lib/common/string.c shares with the kernel.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "c/internal.h"

static size_t length_within(const char *text, size_t limit)
{
    const char *end = memchr(text, '\0', limit);
    return end ? (size_t)(end - text) : limit;
}

/* Returns where it put the terminator. */
static char *copy_and_terminate(char *to, const char *from, size_t length)
{
    memcpy(to, from, length);
    to[length] = '\0';
    return to + length;
}

PUBLIC void *memccpy(void *restrict to, const void *restrict from, int last, size_t size)
{
    const char *found = memchr(from, last, size);
    size_t length = found ? (size_t)(found - (const char *)from) + 1 : size;
    memcpy(to, from, length);
    return found ? (char *)to + length : NULL;
}

PUBLIC char *stpcpy(char *restrict to, const char *restrict from)
{
    return copy_and_terminate(to, from, strlen(from));
}

PUBLIC char *strncpy(char *restrict to, const char *restrict from, size_t size)
{
    size_t length = length_within(from, size);
    memcpy(to, from, length);
    memset(to + length, 0, size - length);
    return to;
}

PUBLIC char *strcat(char *restrict to, const char *restrict from)
{
    copy_and_terminate(to + strlen(to), from, strlen(from));
    return to;
}

PUBLIC char *strncat(char *restrict to, const char *restrict from, size_t limit)
{
    copy_and_terminate(to + strlen(to), from, length_within(from, limit));
    return to;
}

PUBLIC size_t strlcat(char *restrict to, const char *restrict from, size_t size)
{
    size_t used = length_within(to, size);
    if (used < size)
        copy_and_terminate(to + used, from, length_within(from, size - used - 1));
    return used + strlen(from);
}

static char *duplicate(const char *text, size_t length)
{
    char *copy = malloc(length + 1);
    if (copy)
        copy_and_terminate(copy, text, length);
    return copy;
}

PUBLIC char *strdup(const char *text)
{
    return duplicate(text, strlen(text));
}

PUBLIC char *strndup(const char *text, size_t limit)
{
    return duplicate(text, length_within(text, limit));
}

PUBLIC int strcoll(const char *left, const char *right)
{
    return strcmp(left, right);
}

static int compare_ignoring_case(const char *left, const char *right, size_t limit)
{
    for (; limit; limit--, left++, right++) {
        int difference = tolower((unsigned char)*left) - tolower((unsigned char)*right);
        if (difference || !*left)
            return difference;
    }
    return 0;
}

PUBLIC int strcasecmp(const char *left, const char *right)
{
    return compare_ignoring_case(left, right, SIZE_MAX);
}

PUBLIC int strncasecmp(const char *left, const char *right, size_t limit)
{
    return compare_ignoring_case(left, right, limit);
}

PUBLIC char *strrchr(const char *text, int character)
{
    const char *found = NULL;
    do {
        if (*text == (char)character)
            found = text;
    } while (*text++);
    return (char *)found;
}

static char *search(const char *text, const char *wanted,
                    int compare(const char *, const char *, size_t))
{
    size_t length = strlen(wanted);
    do {
        if (compare(text, wanted, length) == 0)
            return (char *)text;
    } while (*text++);
    return NULL;
}

PUBLIC char *strstr(const char *text, const char *wanted)
{
    return search(text, wanted, strncmp);
}

PUBLIC char *strcasestr(const char *text, const char *wanted)
{
    return search(text, wanted, compare_ignoring_case);
}

/* Skips the characters that are in the set, or those that are not. */
static char *skip(const char *text, const char *set, bool members)
{
    while (*text && (strchr(set, *text) != NULL) == members)
        text++;
    return (char *)text;
}

PUBLIC size_t strspn(const char *text, const char *set)
{
    return skip(text, set, true) - text;
}

PUBLIC size_t strcspn(const char *text, const char *set)
{
    return skip(text, set, false) - text;
}

PUBLIC char *strpbrk(const char *text, const char *set)
{
    char *found = skip(text, set, false);
    return *found ? found : NULL;
}

static char *next_token(char *text, const char *separators, char **rest)
{
    char *token = skip(text ? text : *rest, separators, true);
    *rest = skip(token, separators, false);
    if (**rest)
        *(*rest)++ = '\0';
    return *token ? token : NULL;
}

PUBLIC char *strtok_r(char *restrict text, const char *restrict separators, char **restrict rest)
{
    return next_token(text, separators, rest);
}

/* One position for all threads, as on Linux: courses use it to show what is not re-entrant. */
PUBLIC char *strtok(char *restrict text, const char *restrict separators)
{
    static char *rest = "";
    return next_token(text, separators, &rest);
}

PUBLIC char *strsep(char **restrict rest, const char *restrict separators)
{
    char *token = *rest;
    if (token) {
        char *end = skip(token, separators, false);
        *rest = *end ? end + 1 : NULL;
        *end = '\0';
    }
    return token;
}

PUBLIC char *index(const char *text, int character)
{
    return strchr(text, character);
}

ALIAS(rindex, strrchr);

PUBLIC void bzero(void *memory, size_t size)
{
    memset(memory, 0, size);
}

PUBLIC void bcopy(const void *from, void *to, size_t size)
{
    memmove(to, from, size);
}

PUBLIC int bcmp(const void *first, const void *second, size_t size)
{
    return memcmp(first, second, size);
}

PUBLIC int ffs(int value)
{
    return value ? __builtin_ctz(value) + 1 : 0;
}
