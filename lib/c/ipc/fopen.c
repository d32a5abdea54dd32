/* Streams on the files of the name space. */
#include <string.h>

#include "c/ipc/ipc.h"
#include "c/stdio/stream.h"

static int flags_of(const char *mode)
{
    int flags = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
    if (*mode != 'r')
        flags |= O_CREAT | (*mode == 'w' ? O_TRUNC : O_APPEND) | (strchr(mode, 'x') ? O_EXCL : 0);
    return flags | (strchr(mode, 'e') ? O_CLOEXEC : 0);
}

PUBLIC FILE *fopen(const char *restrict path, const char *restrict mode)
{
    struct open_request request = {.flags = open_flags(flags_of(mode)), .mode = 0666};
    int fd = *mode && strchr("rwa", *mode) ? __open(CALL_SITE, path, &request) : -EINVAL;
    if (fd < 0) {
        errno = -fd;
        return NULL;
    }
    FILE *stream = __stream_open(CALL_SITE, fd, mode);
    if (!stream)
        system_call(CALL_SITE, SYS_close, fd);
    return stream;
}

/* How far the descriptor is ahead of the stream. */
static long read_ahead(const FILE *stream)
{
    return stream->end - stream->next + (long)stream->put_back_count;
}

static int seek(call_site site, FILE *stream, long offset, int origin)
{
    if (origin < SEEK_SET || origin > SEEK_END)
        return posix_result(-EINVAL);
    library_lock(site, &stream->lock);
    offset -= origin == SEEK_CUR ? read_ahead(stream) : 0;
    int result = system_call(site, SYS_file_control, stream->fd, FILE_SEEK_SET + origin, offset);
    if (result >= 0) {
        stream->next = stream->end;
        stream->put_back_count = 0;
        stream->at_end = false;
    }
    library_unlock(site, &stream->lock);
    return result < 0 ? posix_result(result) : 0;
}

PUBLIC int fseek(FILE *stream, long offset, int origin)
{
    return seek(CALL_SITE, stream, offset, origin);
}

PUBLIC void rewind(FILE *stream)
{
    seek(CALL_SITE, stream, 0, SEEK_SET);
    stream->failed = false;
}

PUBLIC long ftell(FILE *stream)
{
    library_lock(CALL_SITE, &stream->lock);
    long position = system_call(CALL_SITE, SYS_file_control, stream->fd, FILE_SEEK_CURRENT, 0);
    position = position < 0 ? posix_result(position) : position - read_ahead(stream);
    library_unlock(CALL_SITE, &stream->lock);
    return position;
}
