/* Random strings through <string.h>, and all of <ctype.h>, rand and qsort. */
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <signal.h>

#include "dice.h"

static char first[40], second[40];

static int sign(int value)
{
    return (value > 0) - (value < 0);
}

static int offset(const void *found)
{
    return found ? (const char *)found - first : -1;
}

static void show_searches(int letter, size_t limit)
{
    printf("%d %d %d %d %d|", sign(strcmp(first, second)), sign(strncmp(first, second, limit)),
           sign(strcasecmp(first, second)), sign(strncasecmp(first, second, limit)),
           sign(memcmp(first, second, limit)));
    printf("%d %d %d %d %d %d|", offset(strchr(first, letter)), offset(strrchr(first, letter)),
           offset(memchr(first, letter, limit)), offset(strstr(first, second)),
           offset(strcasestr(first, second)), offset(strpbrk(first, second)));
    printf("%zu %zu %zu|", strspn(first, second), strcspn(first, second), strnlen(first, limit));
}

static void show_copies(int letter, size_t limit)
{
    char work[64] = "....................", *rest;
    printf("%s ", strncpy(work, first, limit));
    printf("%s ", strncat(work, second, limit));
    printf("%s ", (char *)memmove(work + below(8), work + 4, limit));
    printf("%d ", memccpy(work, first, letter, limit) != NULL);
    printf("%s %s|", work, strndup(first, limit));
    for (char *token = strtok(strcpy(work, first), second); token; token = strtok(NULL, second))
        printf("<%s>", token);
    for (rest = strcpy(work, first); rest;)
        printf("(%s)", strsep(&rest, second));
    putchar('\n');
}

static int by_tens(const void *left, const void *right)
{
    return *(const int *)left / 10 - *(const int *)right / 10;
}

static void show_sorted(int count)
{
    int items[200], key = below(300);
    for (int i = 0; i < count; i++)
        items[i] = below(300);
    qsort(items, count, sizeof *items, by_tens);
    for (int i = 0; i < count; i++)
        printf("%d ", items[i]);
    int *found = bsearch(&key, items, count, sizeof *items, by_tens);
    printf("found %d\n", found ? *found : -1);
}

static void show_sequences(unsigned seed)
{
    srand(seed);
    srand48((int)seed);
    for (int i = 0; i < 40; i++) {
        printf("%d ", i % 2 ? rand() : (int)random());
        printf("%d ", rand_r(&seed));
        printf("%a ", drand48());
        printf("%ld\n", i % 2 ? lrand48() : mrand48());
    }
}

int main(int argc, char **argv)
{
    printf("%d %a\n", rand(), drand48());
    for (int rounds = begin(argv); rounds; rounds--) {
        first[0] = second[0] = '\0';
        append_some(first, "abAB,\xe9", 12);
        append_some(second, "abAB,\xe9", 3);
        int letter = (int)"ab,\xe9"[below(5)]; // NOLINT: callers do pass a negative char
        int limit = below(16);
        show_searches(letter, limit);
        show_copies(letter, limit);
        if (rounds % 32 == 0)
            show_sorted(below(200));
        if (rounds % 64 == 0)
            show_sequences(bits() >> 32);
    }
    show_sequences(0);
    for (int c = EOF; c < 256; c++)
        printf("%d%d%d%d%d%d%d%d%d%d%d%d %d %d\n", !isalnum(c), !isalpha(c), !isblank(c),
               !iscntrl(c), !isdigit(c), !isgraph(c), !islower(c), !isprint(c), !ispunct(c),
               !isspace(c), !isupper(c), !isxdigit(c), tolower(c), toupper(c));
    printf("%s, %s, %s, %s\n", strerror(0), strerror(EOWNERDEAD), strerror(-7), strsignal(SIGSEGV));
    printf("%s\n", strerror_r(999, first, 10));
}
