/* Plain reads and writes. The program makes the access itself, once the explorer has returned. */
#include "doors.h"
#include "effects.h"
#include "stores.h"

/* Here and in text.c, a size of 0 stands for the second argument. */
uint64_t access_read(const struct caller *caller, uint32_t size)
{
    step_take_or_count(caller, &(struct intent){ACTION_READ, .site = caller->return_address});
    effects_on_memory(pointer_argument(caller, 0), size ? size : caller->arguments[1], 0);
    return 0;
}

uint64_t access_write(const struct caller *caller, uint32_t size)
{
    size = size ? size : caller->arguments[1];
    step_take_or_count(caller, &(struct intent){ACTION_WRITE, .drains = size > STORE_SIZE_MAX,
                                                .site = caller->return_address});
    effects_on_memory(pointer_argument(caller, 0), size,
                      EFFECT_WRITES | (stores_would_buffer(size) ? EFFECT_BUFFERED : 0));
    return 0;
}
