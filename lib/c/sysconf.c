/* What a program can ask about the machine and the system's limits. */
#include <limits.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "abi/file.h"
#include "abi/memory.h"
#include "abi/process.h"
#include "abi/system.h"
#include "c/internal.h"

#define NO_FIXED_LIMIT (-1)
#define LINUX_TICKS_PER_SECOND 100

static struct system_info ask_kernel(call_site site)
{
    struct system_info info = {0};
    system_call(site, SYS_system_info, &info);
    return info;
}

PUBLIC long sysconf(int question)
{
    switch (question) {
    case _SC_ARG_MAX:
        return ARGUMENT_BYTES_MAX;
    case _SC_AVPHYS_PAGES:
        return (long)ask_kernel(CALL_SITE).free_frames;
    case _SC_CLK_TCK:
        return LINUX_TICKS_PER_SECOND;
    case _SC_NPROCESSORS_CONF:
    case _SC_NPROCESSORS_ONLN:
        return (long)ask_kernel(CALL_SITE).cpus;
    case _SC_PAGESIZE:
        return PAGE_SIZE;
    case _SC_MQ_OPEN_MAX:
    case _SC_OPEN_MAX:
        return DESCRIPTORS_MAX;
    case _SC_MQ_PRIO_MAX:
        return MQ_PRIO_MAX;
    case _SC_SEM_NSEMS_MAX:
    case _SC_THREAD_THREADS_MAX:
        return NO_FIXED_LIMIT;
    case _SC_SEM_VALUE_MAX:
        return SEM_VALUE_MAX;
    case _SC_THREAD_DESTRUCTOR_ITERATIONS:
        return PTHREAD_DESTRUCTOR_ITERATIONS;
    case _SC_THREAD_KEYS_MAX:
        return PTHREAD_KEYS_MAX;
    case _SC_THREAD_STACK_MIN:
        return PTHREAD_STACK_MIN;
    default:
        return question >= _SC_VERSION && question < __SC_COUNT ? _POSIX_VERSION
                                                                : posix_result(-EINVAL);
    }
}

/* The answers are the same for every file. */
static long file_limit(int question)
{
    return question == _PC_NAME_MAX   ? NAME_MAX
           : question == _PC_PATH_MAX ? PATH_MAX
           : question == _PC_PIPE_BUF ? PIPE_BUF
                                      : posix_result(-EINVAL);
}

PUBLIC long pathconf(const char *path, int question)
{
    (void)path;
    return file_limit(question);
}

PUBLIC long fpathconf(int fd, int question)
{
    struct file_status status;
    int error = system_call(CALL_SITE, SYS_file_status, fd, &status);
    return error ? posix_result(error) : file_limit(question);
}

PUBLIC int getpagesize(void)
{
    return PAGE_SIZE;
}

PUBLIC int get_nprocs(void)
{
    return (int)ask_kernel(CALL_SITE).cpus;
}

ALIAS(get_nprocs_conf, get_nprocs);
