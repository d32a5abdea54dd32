/* What the files on pipes, files, shared memory and messages share. Errors are negative numbers. */
#pragma once

#include <fcntl.h>
#include <stdarg.h>

#include "abi/file.h"
#include "c/internal.h"

/* The flags that open and its kin pass on as they are. */
#define PASSED_FLAGS (O_CREAT | O_EXCL | O_TRUNC | O_APPEND | O_NONBLOCK | O_CLOEXEC)

static inline uint32_t open_flags(int flags)
{
    int access = flags & O_ACCMODE;
    return (flags & PASSED_FLAGS) | (access != O_WRONLY ? OPEN_READ : 0) |
           (access != O_RDONLY ? OPEN_WRITE : 0);
}

/* Gives the place of a POSIX name such as "/mutex": `prefix`, and the name without its slashes. */
int __path_of(char path[NODE_PATH_SIZE], const char *prefix, const char *name);

/*
 * Opens or creates `path`, and applies the umask. Unless the request has a title, the trace calls
 * the node by the path's last part. It is no cancellation point.
 */
int __open(call_site site, const char *path, struct open_request *request);

/* Unlinks what __path_of gives, with the errors of shm_unlink. */
int __unlink_name(call_site site, const char *prefix, const char *name);
