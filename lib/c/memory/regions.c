/* The table is a chain of parts that are never given back, so a reader needs no lock. */
#include "c/memory/regions.h"

struct part {
    struct part *_Atomic next;
    struct region *regions;
    size_t count;
};

LIBRARY_LOCK(__memory_lock, "malloc");

static struct region first_regions[8];
static struct part first_part = {.regions = first_regions, .count = COUNT_OF(first_regions)};

static struct part *new_part(call_site site)
{
    struct part *part = map_pages(site, PAGE_SIZE);
    if (part) {
        part->regions = (struct region *)(part + 1);
        part->count = (PAGE_SIZE - sizeof *part) / sizeof(struct region);
    }
    return part;
}

bool __region_add(call_site site, uintptr_t start, size_t size, bool is_arena)
{
    for (struct part *part = &first_part; part; part = part->next) {
        for (struct region *region = part->regions; region < part->regions + part->count;
             region++) {
            if (!region->start) {
                region->size = size;
                region->is_arena = is_arena;
                region->start = start;
                return true;
            }
        }
        if (!part->next)
            part->next = new_part(site);
    }
    return false;
}

struct region *__region_find(uintptr_t address)
{
    for (struct part *part = &first_part; part; part = part->next) {
        for (struct region *region = part->regions; region < part->regions + part->count;
             region++) {
            uintptr_t start = region->start;
            if (start && address - start < region->size)
                return region;
        }
    }
    return NULL;
}

void __regions_forget(uintptr_t start, size_t size)
{
    for (struct part *part = &first_part; part; part = part->next) {
        for (struct region *region = part->regions; region < part->regions + part->count;
             region++) {
            if (!region->start || region->is_arena)
                continue;
            if (region->start - start < size)
                region->start = 0;
            else if (start - region->start < region->size)
                region->size = start - region->start;
        }
    }
}
