/*
 * Runs on the host, with kernel/proc/elf.c. It spoils a real program at random, and loads it into
 * an address space that only checks what it is asked. Arguments: the program, a seed, a count.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "abi/process.h"
#include "options.h"
#include "proc/elf.h"

#define HEADERS_SIZE 160
#define MAPPINGS_MAX 4096

static struct mapping mappings[MAPPINGS_MAX];
static int mapping_count, calls_until_failure;
static struct module program;

struct address_space *space_create(void)
{
    mapping_count = 0;
    return malloc(sizeof(struct address_space));
}

void space_destroy(struct address_space *space)
{
    free(space);
}

struct options options;

int space_map(struct address_space *space, struct mapping *mapping, uint32_t limit)
{
    (void)limit;
    uint64_t end = (uint64_t)mapping->start + mapping->size;
    assert(space && mapping->start % PAGE_SIZE == 0 && mapping->start >= USER_START);
    assert(end > mapping->start && end <= USER_END);
    /* Pages that are mapped straight from the module must be the module's. */
    assert(!mapping->image || (mapping->offset % PAGE_SIZE == 0 &&
                               (uint64_t)mapping->offset + mapping->size <= program.size));
    if (--calls_until_failure == 0 || mapping_count == MAPPINGS_MAX)
        return -ENOMEM;
    mapping->size = ROUND_UP(mapping->size, PAGE_SIZE);
    mappings[mapping_count++] = *mapping;
    return 0;
}

static void must_be_mapped(user_address address, size_t size, bool writing)
{
    const struct mapping *last = &mappings[mapping_count - 1];
    assert(address >= last->start && address - last->start + (uint64_t)size <= last->size);
    assert(!writing || (last->flags & MAPPING_WRITE));
}

int space_fill(struct address_space *space, user_address address, bool writing)
{
    assert(space);
    must_be_mapped(address, 1, writing);
    return 0;
}

int space_write(struct address_space *space, user_address to, const void *from, size_t size)
{
    assert(space);
    must_be_mapped(to, size, true);
    if (size > 0)
        free(memcpy(malloc(size), from, size)); /* so that the sanitizer sees it read */
    return 0;
}

static uint32_t awkward_word(size_t size)
{
    const uint32_t borders[] = {0, size, USER_START, USER_END, 0x10000, 0x80000000};
    uint32_t offsets[] = {0, 1, -1, PAGE_SIZE, -PAGE_SIZE, rand() % 256, rand()};
    return borders[rand() % COUNT_OF(borders)] + offsets[rand() % COUNT_OF(offsets)];
}

static int load_spoilt(const uint8_t *original, size_t size)
{
    static char arguments[ARGUMENT_BYTES_MAX];
    size = rand() % 8 ? size : rand() % (rand() % 2 ? HEADERS_SIZE : size);
    uint8_t *bytes = memcpy(malloc(size), original, size);
    for (int changes = size < HEADERS_SIZE ? 0 : rand() % 4; changes > 0; changes--) {
        uint32_t word = awkward_word(size);
        size_t width = 1 << rand() % 3;
        memcpy(bytes + rand() % (HEADERS_SIZE / width) * width, &word, width);
    }
    size_t length = rand() % 64 ? rand() % 40 : ARGUMENT_BYTES_MAX - rand() % 40;
    for (size_t i = 0, spacing = 1 + rand() % 30000; i < length; i++)
        arguments[i] = i + 1 == length || i % spacing == 0 ? '\0' : 'x';

    struct image image;
    program = (struct module){"program", bytes, size};
    calls_until_failure = rand() % 32;
    int error = elf_load(&program, rand() % 2 ? "first" : NULL, arguments, length, &image);
    assert(error == 0 || error == -ENOEXEC || error == -E2BIG || error == -ENOMEM);
    if (!error) {
        must_be_mapped(image.stack_pointer, 3 * sizeof(uint32_t), true);
        space_destroy(image.space);
    }
    free(bytes);
    return error;
}

int main(int argc, char **argv)
{
    static uint8_t original[64 * 1024]; /* what lies beyond is for debuggers */
    assert(argc == 4);
    FILE *file = fopen(argv[1], "rb");
    size_t size = fread(original, 1, sizeof original, file);
    fclose(file);
    srand(atoi(argv[2]));
    int count = atoi(argv[3]), accepted = 0;
    for (int i = 0; i < count; i++)
        accepted += load_spoilt(original, size) == 0;
    printf("%d\n", accepted);
    return 0;
}
