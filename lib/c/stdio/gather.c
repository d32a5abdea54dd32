/* Text of any length, gathered without malloc, so that printf takes no lock. */
#include <string.h>

#include "c/memory/regions.h"
#include "c/stdio/stream.h"

void __gather_begin(call_site site, struct gathered *text)
{
    text->site = site;
    text->bytes = text->small;
    text->length = 0;
    text->capacity = sizeof text->small;
}

static bool make_room(struct gathered *text, size_t needed)
{
    size_t doubled = 2 * text->capacity;
    size_t capacity = round_up(needed > doubled ? needed : doubled, PAGE_SIZE);
    char *bytes = map_pages(text->site, capacity);
    if (!bytes)
        return false;
    memcpy(bytes, text->bytes, text->length);
    __gather_end(text);
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

bool __gather(struct gathered *text, const char *bytes, size_t length)
{
    if (length > text->capacity - text->length && !make_room(text, text->length + length))
        return false;
    memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    return true;
}

void __gather_end(struct gathered *text)
{
    if (text->bytes != text->small)
        system_call(text->site, SYS_unmap, text->bytes, text->capacity);
}
