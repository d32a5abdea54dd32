/* Output to streams. Each call makes one `write`, so no other thread's text gets into its own. */
#include <string.h>

#include "c/stdio/stream.h"
#include "common/format.h"

extern const bool __output_takes_lock __attribute__((weak)); /* see flockfile.c */

/* One call's output on its way. */
struct delivery {
    FILE *stream;
    int error; /* 0, or minus an error number */
    size_t written;
    struct gathered text;
};

static void begin(call_site site, struct delivery *delivery, FILE *stream)
{
    delivery->stream = stream;
    delivery->error = stream->writable ? 0 : -EBADF;
    delivery->written = 0;
    __gather_begin(site, &delivery->text);
    if (&__output_takes_lock)
        library_lock(site, &stream->lock);
}

static void write_fully(struct delivery *delivery, const char *bytes, size_t length)
{
    while (length && !delivery->error) {
        int count = system_call(delivery->text.site, SYS_write | __cancellable,
                                delivery->stream->fd, bytes, length);
        if (count <= 0) {
            delivery->error = count ? count : -EIO;
            return;
        }
        delivery->written += count;
        bytes += count;
        length -= count;
    }
}

/* With no memory left to gather it in, the text goes out in pieces rather than being lost. */
static void add(void *context, const char *bytes, size_t length)
{
    struct delivery *delivery = context;
    if (__gather(&delivery->text, bytes, length))
        return;
    write_fully(delivery, delivery->text.bytes, delivery->text.length);
    write_fully(delivery, bytes, length);
    delivery->text.length = 0;
}

/* Returns the number of bytes written, or EOF. A cancellation point. */
static int finish(struct delivery *delivery)
{
    call_site site = delivery->text.site;
    write_fully(delivery, delivery->text.bytes, delivery->text.length);
    __gather_end(&delivery->text);
    if (&__output_takes_lock)
        library_unlock(site, &delivery->stream->lock);
    if (posix_result(end_if_cancelled(site, delivery->error)) == 0)
        return (int)delivery->written;
    delivery->stream->failed = true;
    return EOF;
}

static int print_list(call_site site, FILE *stream, const char *format, va_list arguments)
{
    struct delivery delivery;
    begin(site, &delivery, stream);
    int length = format_to_sink(add, &delivery, format, arguments);
    return finish(&delivery) == EOF ? EOF : length;
}

static int print_to_descriptor(call_site site, int fd, const char *format, va_list arguments)
{
    FILE stream = {.fd = fd, .writable = true, .lock = {.flags = TS_QUIET, .name = "dprintf"}};
    int length = print_list(site, &stream, format, arguments);
    if (&__output_takes_lock)
        system_call(site, SYS_sync_destroy, &stream.lock);
    return length;
}

/* Returns the number of bytes written, which is less than `length` after an error. */
static size_t put_bytes(call_site site, FILE *stream, const void *bytes, size_t length)
{
    struct delivery delivery;
    begin(site, &delivery, stream);
    write_fully(&delivery, bytes, length);
    finish(&delivery);
    return delivery.written;
}

static int put_character(call_site site, FILE *stream, unsigned char character)
{
    return put_bytes(site, stream, &character, 1) ? character : EOF;
}

int __print(call_site site, FILE *stream, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(format, print_list(site, stream, format, arguments));
}

PUBLIC int printf(const char *restrict format, ...)
{
    RETURN_WITH_ARGUMENTS(format, print_list(CALL_SITE, stdout, format, arguments));
}

PUBLIC int fprintf(FILE *restrict stream, const char *restrict format, ...)
{
    RETURN_WITH_ARGUMENTS(format, print_list(CALL_SITE, stream, format, arguments));
}

PUBLIC int dprintf(int fd, const char *restrict format, ...)
{
    RETURN_WITH_ARGUMENTS(format, print_to_descriptor(CALL_SITE, fd, format, arguments));
}

PUBLIC int vprintf(const char *restrict format, va_list arguments)
{
    return print_list(CALL_SITE, stdout, format, arguments);
}

PUBLIC int vfprintf(FILE *restrict stream, const char *restrict format, va_list arguments)
{
    return print_list(CALL_SITE, stream, format, arguments);
}

PUBLIC int vdprintf(int fd, const char *restrict format, va_list arguments)
{
    return print_to_descriptor(CALL_SITE, fd, format, arguments);
}

PUBLIC int puts(const char *text)
{
    struct delivery delivery;
    size_t length = strlen(text);
    begin(CALL_SITE, &delivery, stdout);
    add(&delivery, text, length);
    add(&delivery, "\n", 1);
    return finish(&delivery);
}

PUBLIC int fputs(const char *restrict text, FILE *restrict stream)
{
    size_t length = strlen(text);
    return put_bytes(CALL_SITE, stream, text, length) == length ? 1 : EOF;
}

PUBLIC size_t fwrite(const void *restrict items, size_t size, size_t count, FILE *restrict stream)
{
    return size && count ? put_bytes(CALL_SITE, stream, items, size * count) / size : 0;
}

PUBLIC int fputc(int character, FILE *stream)
{
    return put_character(CALL_SITE, stream, character);
}

PUBLIC int putchar(int character)
{
    return put_character(CALL_SITE, stdout, character);
}

ALIAS(putc, fputc);
ALIAS(putc_unlocked, fputc);
ALIAS(putchar_unlocked, putchar);

PUBLIC void perror(const char *subject)
{
    bool named = subject && *subject;
    __print(CALL_SITE, stderr, "%s%s%s\n", named ? subject : "", named ? ": " : "",
            strerror(errno));
}

void __warn(call_site site, const char *reason, const char *format, va_list arguments)
{
    struct delivery delivery;
    begin(site, &delivery, stderr);
    add(&delivery, __program_name, strlen(__program_name));
    add(&delivery, ": ", 2);
    if (format)
        format_to_sink(add, &delivery, format, arguments);
    if (format && reason)
        add(&delivery, ": ", 2);
    if (reason)
        add(&delivery, reason, strlen(reason));
    add(&delivery, "\n", 1);
    finish(&delivery);
}
