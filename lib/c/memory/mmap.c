/* The program's own mappings. */
#include <sys/mman.h>

#include "c/memory/regions.h"

static uint32_t mapping_flags(int protection, int flags)
{
    return (protection & (PROT_READ | PROT_WRITE | PROT_EXEC) ? MAPPING_READ : 0) |
           (protection & PROT_WRITE ? MAPPING_WRITE : 0) |
           (flags & MAP_SHARED ? MAPPING_SHARED : 0) | (flags & MAP_FIXED ? MAPPING_FIXED : 0);
}

static int check_request(size_t size, int flags, int fd, off_t offset)
{
    if (!size || !(flags & (MAP_SHARED | MAP_PRIVATE)) || offset < 0 || offset % PAGE_SIZE)
        return -EINVAL;
    if (!(flags & MAP_ANONYMOUS) && fd < 0)
        return -EBADF;
    return size > USER_END - USER_START ? -ENOMEM : 0;
}

static void *failure(int error)
{
    errno = error;
    return MAP_FAILED;
}

PUBLIC void *mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset)
{
    int result = check_request(size, flags, fd, offset);
    if (result < 0)
        return failure(-result);
    call_site site = CALL_SITE;
    struct map_request request = {
        .address = flags & MAP_FIXED ? (uintptr_t)address : 0,
        .size = round_up(size, PAGE_SIZE),
        .flags = mapping_flags(protection, flags),
        .fd = flags & MAP_ANONYMOUS ? -1 : fd,
        .offset = flags & MAP_ANONYMOUS ? 0 : offset,
    };
    library_lock(site, &__memory_lock);
    result = system_call(site, SYS_map, &request);
    if (result >= 0) {
        __regions_forget(request.address, request.size);
        /* Naming reads what is in the table. If it is full, only a name in the trace is lost. */
        if (request.flags & MAPPING_READ)
            __region_add(site, request.address, size, false);
    }
    library_unlock(site, &__memory_lock);
    return result < 0 ? failure(-result) : (void *)request.address;
}

PUBLIC int munmap(void *address, size_t size)
{
    size = round_up(size, PAGE_SIZE);
    if (!size || (uintptr_t)address % PAGE_SIZE)
        return posix_result(-EINVAL);
    call_site site = CALL_SITE;
    library_lock(site, &__memory_lock);
    int result = system_call(site, SYS_unmap, address, size);
    if (result >= 0)
        __regions_forget((uintptr_t)address, size);
    library_unlock(site, &__memory_lock);
    return posix_result(result);
}
