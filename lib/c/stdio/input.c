/* Input from streams. Each call holds the stream's lock throughout, so a line goes to one thread.
 */
#include <stdlib.h>

#include "c/stdio/stream.h"

#define INPUT_BUFFER_SIZE 4096
#define FIRST_LINE_SIZE 120

/* Returns whether there is now more input. A cancellation point. */
static bool refill(call_site site, FILE *stream)
{
    if (!stream->buffer && !stream->unbuffered)
        stream->buffer = malloc(INPUT_BUFFER_SIZE);
    bool buffered = stream->buffer && !stream->unbuffered;
    unsigned char *target = buffered ? stream->buffer : &stream->one_byte;

    int count = -EBADF;
    if (stream->readable)
        count = system_call(site, SYS_read | __cancellable, stream->fd, target,
                            buffered ? INPUT_BUFFER_SIZE : 1);
    if (count == -ECANCELED)
        library_unlock(site, &stream->lock);
    if (end_if_cancelled(site, count) < 0) {
        errno = -count;
        stream->failed = true;
        return false;
    }
    stream->next = target;
    stream->end = target + count;
    stream->at_end = count == 0;
    return count > 0;
}

int __stream_peek(call_site site, FILE *stream)
{
    if (stream->put_back_count)
        return stream->put_back[stream->put_back_count - 1];
    if (stream->next == stream->end && (stream->at_end || !refill(site, stream)))
        return EOF;
    return *stream->next;
}

static int take(call_site site, FILE *stream)
{
    int character = __stream_peek(site, stream);
    if (character != EOF)
        stream_skip(stream);
    return character;
}

/* Reads until `delimiter`, which it keeps, or `limit` bytes or the end. Returns the count. */
static size_t take_until(call_site site, FILE *stream, char *target, size_t limit, int delimiter)
{
    size_t count = 0;
    while (count < limit) {
        int character = take(site, stream);
        if (character == EOF)
            break;
        target[count++] = (char)character;
        if (character == delimiter)
            break;
    }
    return count;
}

static size_t read_until(call_site site, FILE *stream, char *target, size_t limit, int delimiter)
{
    library_lock(site, &stream->lock);
    size_t count = take_until(site, stream, target, limit, delimiter);
    library_unlock(site, &stream->lock);
    return count;
}

static int read_character(call_site site, FILE *stream)
{
    char character;
    return read_until(site, stream, &character, 1, EOF) ? (unsigned char)character : EOF;
}

static bool grow_line(char **line, size_t *capacity)
{
    size_t larger = *capacity < FIRST_LINE_SIZE ? FIRST_LINE_SIZE : 2 * *capacity;
    char *moved = realloc(*line, larger);
    if (!moved)
        return false;
    *line = moved;
    *capacity = larger;
    return true;
}

static ssize_t take_line(call_site site, FILE *stream, char **line, size_t *capacity, int delimiter)
{
    size_t length = 0;
    for (;;) {
        if (*capacity - length < 2 && !grow_line(line, capacity))
            return -1;
        size_t room = *capacity - length - 1;
        size_t count = take_until(site, stream, *line + length, room, delimiter);
        length += count;
        if (count < room || (unsigned char)(*line)[length - 1] == delimiter)
            break;
    }
    if (!length)
        return -1;
    (*line)[length] = '\0';
    return (ssize_t)length;
}

static ssize_t read_line(call_site site, FILE *stream, char **line, size_t *capacity, int delimiter)
{
    if (!line || !capacity)
        return posix_result(-EINVAL);
    if (!*line)
        *capacity = 0;
    library_lock(site, &stream->lock);
    ssize_t length = take_line(site, stream, line, capacity, (unsigned char)delimiter);
    library_unlock(site, &stream->lock);
    return length;
}

PUBLIC int fgetc(FILE *stream)
{
    return read_character(CALL_SITE, stream);
}

PUBLIC int getchar(void)
{
    return read_character(CALL_SITE, stdin);
}

ALIAS(getc, fgetc);
ALIAS(getc_unlocked, fgetc);
ALIAS(getchar_unlocked, getchar);

PUBLIC int ungetc(int character, FILE *stream)
{
    library_lock(CALL_SITE, &stream->lock);
    bool fits = character != EOF && stream->put_back_count < sizeof stream->put_back;
    if (fits) {
        stream->put_back[stream->put_back_count++] = character;
        stream->at_end = false;
    }
    library_unlock(CALL_SITE, &stream->lock);
    return fits ? (unsigned char)character : EOF;
}

PUBLIC char *fgets(char *restrict line, int size, FILE *restrict stream)
{
    if (size <= 0)
        return NULL;
    size_t length = read_until(CALL_SITE, stream, line, size - 1, '\n');
    if (!length && size > 1)
        return NULL;
    line[length] = '\0';
    return line;
}

PUBLIC size_t fread(void *restrict items, size_t size, size_t count, FILE *restrict stream)
{
    return size ? read_until(CALL_SITE, stream, items, size * count, EOF) / size : 0;
}

PUBLIC ssize_t getdelim(char **restrict line, size_t *restrict capacity, int delimiter,
                        FILE *restrict stream)
{
    return read_line(CALL_SITE, stream, line, capacity, delimiter);
}

PUBLIC ssize_t getline(char **restrict line, size_t *restrict capacity, FILE *restrict stream)
{
    return read_line(CALL_SITE, stream, line, capacity, '\n');
}

/* C11 withdrew it, as it cannot know the buffer's size. As on Linux, it is there but undeclared. */
PUBLIC char *gets(char *line)
{
    size_t length = read_until(CALL_SITE, stdin, line, SIZE_MAX, '\n');
    if (!length)
        return NULL;
    line[length - (line[length - 1] == '\n')] = '\0';
    return line;
}
