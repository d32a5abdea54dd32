/* Writes names, and keeps them apart. A lock here would itself need a name, so there is none. */
#include "c/names_path.h"

#include <stddef.h>

#define SUFFIX_SIZE 11 /* a mark and the digits of any number */
#define KEY_MULTIPLIER 0x9e3779b1u
#define USE_BITS 9
#define USE_COUNT (1u << USE_BITS)
#define PROBES_MAX 8

/* Who has had the names of one key. The elements of an array share a key, and so one entry. */
struct use {
    uint32_t key;
    uintptr_t first_base; /* the one that needs no suffix */
    uint64_t latest;      /* the newest of the others: its count of them, above its base */
};

static struct use uses[USE_COUNT];
static uint32_t last_serial;

static void prepend(struct path *path, const char *letters, size_t length)
{
    size_t room = path->start - path->text;
    if (length > room) {
        letters += length - room;
        length = room;
        path->is_cut = true;
    }
    char *start = path->start -= length;
    while (length--)
        start[length] = letters[length];
}

/* Writes `mark` and `number` so that they stop at `end`, and returns where they start. */
static char *write_number(char *end, char mark, uint32_t number)
{
    do {
        *--end = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    *--end = mark;
    return end;
}

static void mix(struct path *path, uint32_t step)
{
    path->key = (path->key + step + 1) * KEY_MULTIPLIER;
}

void __path_clear(struct path *path)
{
    path->start = path->text + sizeof path->text;
    path->starts_with_name = path->is_cut = false;
    path->key = 0;
    path->base = 0;
}

void __path_add_name(struct path *path, const struct word *name)
{
    if (!name)
        return;
    if (path->starts_with_name)
        prepend(path, ".", 1);
    prepend(path, name->letters, name->length);
    path->starts_with_name = true;
    mix(path, (uintptr_t)name); /* the table has each word once */
}

void __path_add_index(struct path *path, uint32_t index)
{
    char digits[SUFFIX_SIZE];
    char *end = digits + sizeof digits;
    char *start = write_number(end, '[', index);

    prepend(path, "].", path->starts_with_name ? 2 : 1);
    prepend(path, start, end - start);
    path->starts_with_name = false;
    mix(path, path->base ? index : 0);
}

void __path_add_arrow(struct path *path)
{
    if (path->starts_with_name)
        prepend(path, "->", 2);
    path->starts_with_name = false;
}

/* NULL if there is no room, and then for good, since entries are never given back. */
static struct use *use_of(uint32_t key)
{
    key |= 1; /* 0 marks a free entry */
    for (uint32_t probe = 0; probe < PROBES_MAX; probe++) {
        struct use *use = &uses[((key >> (32 - USE_BITS)) + probe) % USE_COUNT];
        uint32_t found = __sync_val_compare_and_swap(&use->key, 0, key);
        if (found == 0 || found == key)
            return use;
    }
    return NULL;
}

/* 0 for the first base that asks, then 2, 3 and on. */
static uint32_t suffix_of(struct use *use, uintptr_t base)
{
    uintptr_t first = __sync_val_compare_and_swap(&use->first_base, 0, base);
    if (first == 0 || first == base)
        return 0;

    uint64_t latest = 0;
    while ((uint32_t)latest != base) {
        uint64_t next = ((latest >> 32) + 1) << 32 | base;
        uint64_t found = __sync_val_compare_and_swap(&use->latest, latest, next);
        latest = found == latest ? next : found;
    }
    return (uint32_t)(latest >> 32) + 1;
}

static uint32_t next_serial(void)
{
    return __sync_add_and_fetch(&last_serial, 1);
}

static char *copy(char *target, const char *start, const char *end)
{
    while (start < end)
        *target++ = *start++;
    *target = '\0';
    return target;
}

static void append_number(char *target, char mark, uint32_t number)
{
    char digits[SUFFIX_SIZE];
    char *end = digits + sizeof digits;
    copy(target, write_number(end, mark, number), end);
}

void __path_finish(struct path *path, char name[TS_NAME_SIZE])
{
    struct use *use = path->is_cut ? NULL : use_of(path->key);
    uint32_t suffix = use ? suffix_of(use, path->base) : next_serial();

    if (suffix && path->start < path->text + SUFFIX_SIZE) {
        /* The end of a long path says the most. But other paths may end alike. */
        path->start = path->text + SUFFIX_SIZE;
        suffix = use ? next_serial() : suffix;
    }
    name = copy(name, path->start, path->text + sizeof path->text);
    if (suffix)
        append_number(name, '@', suffix);
}

void __path_invent(const char *kind, char name[TS_NAME_SIZE])
{
    size_t length = 0;
    while (kind[length] && length < TS_NAME_SIZE - 1 - SUFFIX_SIZE)
        length++;
    /* Without the hyphen, this could be the name of one of the program's variables. */
    append_number(copy(name, kind, kind + length), '-', next_serial());
}
