/* How much a process may map. The kernel keeps the limit, across fork and exec. */
#include <sys/resource.h>

#include "abi/memory.h"
#include "c/internal.h"

_Static_assert(sizeof(struct rlimit) == sizeof(struct memory_limit), "the kernel reads it as is");

PUBLIC int getrlimit(int resource, struct rlimit *limit)
{
    return posix_result(
        resource == RLIMIT_AS ? system_call(CALL_SITE, SYS_memory_limit, limit, false) : -EINVAL);
}

PUBLIC int setrlimit(int resource, const struct rlimit *limit)
{
    return posix_result(
        resource == RLIMIT_AS ? system_call(CALL_SITE, SYS_memory_limit, limit, true) : -EINVAL);
}
