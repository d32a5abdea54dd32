/* POSIX shared memory is a memory file in /dev/shm, as on Linux. */
#include <sys/mman.h>

#include "c/ipc/ipc.h"

#define PREFIX "/dev/shm/"

PUBLIC int shm_open(const char *name, int flags, mode_t mode)
{
    char path[NODE_PATH_SIZE];
    struct open_request request = {
        .flags = open_flags(flags | O_CLOEXEC), .kind = NODE_MEMORY, .mode = mode};
    int error = __path_of(path, PREFIX, name);
    return posix_result(error ? error : __open(CALL_SITE, path, &request));
}

PUBLIC int shm_unlink(const char *name)
{
    return posix_result(__unlink_name(CALL_SITE, PREFIX, name));
}
