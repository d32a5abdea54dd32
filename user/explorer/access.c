/* Plain reads and writes. The program makes the access itself, once the explorer has returned. */
#include "doors.h"
#include "effects.h"
#include "stores.h"

#define COPY_CODE_MAX 40 /* bytes of code between the two calls for `a = b` on structures */

/*
 * For a copy of a structure, gcc announces the write, then the read, and only then does both. So a
 * write that has changed nothing may still be to come. Returns it, or NULL.
 */
static struct effect *unfinished_copy(uintptr_t site, size_t size)
{
    if (!open_step || open_step->action != ACTION_WRITE || open_step->print.effect_count != 1 ||
        site - open_step->site > COPY_CODE_MAX)
        return NULL;
    struct effect *write = open_step->print.effects;
    bool is_pending =
        write->place.size == size && effects_value(write->pointer, size) == write->before;
    return is_pending ? write : NULL;
}

static unsigned write_flags(size_t size)
{
    return EFFECT_WRITES | (stores_would_buffer(size) ? EFFECT_BUFFERED : 0);
}

/* A size of 0 stands for the second argument. */
uint64_t access_read(const struct caller *caller, uint32_t size)
{
    const void *address = pointer_argument(caller, 0);
    size = size ? size : caller->arguments[1];
    struct effect *copy = unfinished_copy(caller->return_address, size);
    void *destination = copy ? copy->pointer : NULL;
    if (copy && size > sizeof(uint32_t))
        copy->flags &= ~EFFECT_BUFFERED;

    step_take_or_count(caller, &(struct intent){ACTION_READ, .site = caller->return_address});
    effects_on_memory(address, size, 0);
    if (destination)
        effects_on_memory(destination, size, write_flags(size) | EFFECT_IF_CHANGED);
    return 0;
}

uint64_t access_write(const struct caller *caller, uint32_t size)
{
    size = size ? size : caller->arguments[1];
    step_take_or_count(caller, &(struct intent){ACTION_WRITE, .drains = size > STORE_SIZE_MAX,
                                                .site = caller->return_address});
    effects_on_memory(pointer_argument(caller, 0), size, write_flags(size));
    return 0;
}
