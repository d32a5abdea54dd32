/* System calls without the C library, and dice that each thread can have its own of. */
#pragma once

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>

#include "abi/file.h"
#include "abi/memory.h"
#include "abi/process.h"
#include "abi/syscall.h"
#include "abi/system.h"
#include "abi/thread.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define READ_WRITE (MAPPING_READ | MAPPING_WRITE)

static inline int enter(uint32_t number, uintptr_t first, uintptr_t second, uintptr_t third)
{
    int result;
    __asm__ volatile("int $0x80"
                     : "=a"(result)
                     : "a"(number), "b"(first), "c"(second), "d"(third), "S"(0)
                     : "memory");
    return result;
}

#define CALL(...) CALL_PADDED(__VA_ARGS__, 0, 0, 0)
#define CALL_PADDED(name, first, second, third, ...)                                               \
    enter(SYS_##name, (uintptr_t)(first), (uintptr_t)(second), (uintptr_t)(third))

static inline struct system_info system_now(void)
{
    struct system_info info;
    CALL(system_info, &info);
    return info;
}

/* At `address`, or with 0 anywhere. Returns 0 if it fails. */
static inline uintptr_t map_pages(uintptr_t address, uint32_t count, uint32_t flags)
{
    struct map_request request = {
        .address = address,
        .size = count * PAGE_SIZE,
        .flags = flags | (address ? MAPPING_FIXED : 0),
        .fd = -1,
    };
    return CALL(map, &request) == 0 ? request.address : 0;
}

static inline uint32_t roll(uint32_t *dice)
{
    uint32_t value = *dice += 0x9e3779b9;
    value = (value ^ value >> 16) * 0x85ebca6b;
    value = (value ^ value >> 13) * 0xc2b2ae35;
    return value ^ value >> 16;
}

static inline uint32_t below(uint32_t *dice, uint32_t limit)
{
    return roll(dice) % limit;
}

static inline bool one_in(uint32_t *dice, uint32_t count)
{
    return below(dice, count) == 0;
}

#define PICK(dice, ...)                                                                            \
    ({                                                                                             \
        const uint32_t choices_[] = {__VA_ARGS__};                                                 \
        choices_[below(dice, COUNT_OF(choices_))];                                                 \
    })
