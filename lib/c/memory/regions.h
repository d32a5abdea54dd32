/*
 * The table of what this process has mapped through the library: the heap's arenas, and the
 * program's own mappings. It tells a pointer from malloc from a wild one, and gives __block_size
 * its answers. Changes need __memory_lock; looking needs no lock.
 */
#pragma once

#include "abi/memory.h"
#include "c/internal.h"

struct region {
    _Atomic uintptr_t start; /* 0 in a free entry; written last */
    size_t size;
    bool is_arena;
};

extern struct ts_object __memory_lock;

/* Returns false if the table could not grow. */
bool __region_add(call_site site, uintptr_t start, size_t size, bool is_arena);

/* The region that contains the address, or NULL. */
struct region *__region_find(uintptr_t address);

/* Drops the program's mappings that start in this range, and cuts short one that runs into it. */
void __regions_forget(uintptr_t start, size_t size);

/* Fresh pages of zeros, or NULL. They are in no table. */
static inline void *map_pages(call_site site, size_t size)
{
    struct map_request request = {.size = size, .flags = MAPPING_READ | MAPPING_WRITE, .fd = -1};
    return system_call(site, SYS_map, &request) < 0 ? NULL : (void *)request.address;
}

static inline size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) & -unit;
}
