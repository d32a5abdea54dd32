/* Reading, writing and copying descriptors. */
#include <unistd.h>

#include "c/internal.h"

PUBLIC ssize_t read(int fd, void *buffer, size_t size)
{
    return posix_result(cancellable_call(CALL_SITE, SYS_read, fd, buffer, size));
}

PUBLIC ssize_t write(int fd, const void *buffer, size_t size)
{
    return posix_result(cancellable_call(CALL_SITE, SYS_write, fd, buffer, size));
}

PUBLIC int close(int fd)
{
    return posix_result(cancellable_call(CALL_SITE, SYS_close, fd));
}

PUBLIC int dup(int fd)
{
    return posix_result(system_call(CALL_SITE, SYS_dup, fd, 0, false));
}

PUBLIC int dup2(int fd, int target)
{
    return posix_result(system_call(CALL_SITE, SYS_dup, fd, target, true));
}
