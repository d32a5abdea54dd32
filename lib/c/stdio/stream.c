/* Making and closing streams, and their settings. */
#include <stdlib.h>
#include <string.h>

#include "c/stdio/stream.h"

#define STREAM_LOCK(title)                                                                         \
    {                                                                                              \
        .protocol = TS_PROTOCOL_INHERIT, .style = TS_STYLE_RECURSIVE, .flags = TS_QUIET,           \
        .name = title                                                                              \
    }

static FILE standard[] = {
    {.fd = 0, .readable = true, .lock = STREAM_LOCK("stdin")},
    {.fd = 1, .writable = true, .lock = STREAM_LOCK("stdout"), .older = &standard[0]},
    {.fd = 2, .writable = true, .lock = STREAM_LOCK("stderr"), .older = &standard[1]},
};

PUBLIC FILE *stdin = &standard[0];
PUBLIC FILE *stdout = &standard[1];
PUBLIC FILE *stderr = &standard[2];

static LIBRARY_LOCK(list_lock, "streams");
static FILE *newest = &standard[2];

/* fork cannot wait for these locks, as a reader holds one for as long as it waits for input. */
void __streams_after_fork(void)
{
    for (FILE *stream = newest; stream; stream = stream->older)
        stream->lock.state = 0;
}

FILE *__stream_open(call_site site, int fd, const char *mode)
{
    if (*mode != 'r' && *mode != 'w' && *mode != 'a') {
        errno = EINVAL;
        return NULL;
    }
    FILE *stream = malloc(sizeof *stream);
    if (!stream)
        return NULL;
    bool both = strchr(mode, '+');
    *stream = (FILE){
        .fd = fd,
        .readable = both || *mode == 'r',
        .writable = both || *mode != 'r',
        .lock = STREAM_LOCK("FILE"),
    };
    library_lock(site, &list_lock);
    stream->older = newest;
    newest = stream;
    library_unlock(site, &list_lock);
    return stream;
}

PUBLIC FILE *fdopen(int fd, const char *mode)
{
    /* dup2 onto itself changes nothing, and fails if the descriptor is not open. */
    if (system_call(CALL_SITE, SYS_dup, fd, fd, true) >= 0)
        return __stream_open(CALL_SITE, fd, mode);
    errno = EBADF;
    return NULL;
}

static void forget_stream(call_site site, FILE *stream)
{
    library_lock(site, &list_lock);
    FILE **link = &newest;
    while (*link != stream)
        link = &(*link)->older;
    *link = stream->older;
    library_unlock(site, &list_lock);
    system_call(site, SYS_sync_destroy, &stream->lock);
    free(stream);
}

PUBLIC int fclose(FILE *stream)
{
    call_site site = CALL_SITE;
    library_lock(site, &stream->lock);
    int result = system_call(site, SYS_close, stream->fd);
    free(stream->buffer);
    stream->fd = -1;
    stream->readable = stream->writable = false;
    stream->next = stream->end = stream->buffer = NULL;
    stream->put_back_count = 0;
    library_unlock(site, &stream->lock);
    if ((uintptr_t)stream - (uintptr_t)standard >= sizeof standard)
        forget_stream(site, stream);
    return posix_result(result);
}

PUBLIC int fileno(FILE *stream)
{
    return posix_result(stream->fd < 0 ? -EBADF : stream->fd);
}

/* All output has been written already. Input that was read ahead stays, as from a pipe on Linux. */
PUBLIC int fflush(FILE *stream)
{
    (void)stream;
    return 0;
}

PUBLIC int feof(FILE *stream)
{
    return stream->at_end;
}

PUBLIC int ferror(FILE *stream)
{
    return stream->failed;
}

PUBLIC void clearerr(FILE *stream)
{
    stream->at_end = stream->failed = false;
}

/* A mode says how long output may be held back, and it never is. So only input is affected. */
PUBLIC int setvbuf(FILE *restrict stream, char *restrict buffer, int mode, size_t size)
{
    (void)buffer;
    (void)size;
    if (mode != _IOFBF && mode != _IOLBF && mode != _IONBF)
        return posix_result(-EINVAL);
    stream->unbuffered = mode == _IONBF;
    return 0;
}

PUBLIC void setbuf(FILE *restrict stream, char *restrict buffer)
{
    stream->unbuffered = !buffer;
}

PUBLIC void setlinebuf(FILE *stream)
{
    stream->unbuffered = false;
}
