/* Formatting into memory. */
#include <stdlib.h>

#include "c/stdio/stream.h"
#include "common/format.h"

static int format_to_new_block(char **result, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int length = format_to_buffer(NULL, 0, format, copy);
    va_end(copy);
    *result = length < 0 ? NULL : malloc(length + 1u);
    return *result ? format_to_buffer(*result, length + 1u, format, arguments) : -1;
}

PUBLIC int sprintf(char *restrict buffer, const char *restrict format, ...)
{
    RETURN_WITH_ARGUMENTS(format, format_to_buffer(buffer, SIZE_MAX, format, arguments));
}

PUBLIC int snprintf(char *restrict buffer, size_t size, const char *restrict format, ...)
{
    RETURN_WITH_ARGUMENTS(format, format_to_buffer(buffer, size, format, arguments));
}

PUBLIC int asprintf(char **restrict text, const char *restrict format, ...)
{
    RETURN_WITH_ARGUMENTS(format, format_to_new_block(text, format, arguments));
}

PUBLIC int vsprintf(char *restrict buffer, const char *restrict format, va_list arguments)
{
    return format_to_buffer(buffer, SIZE_MAX, format, arguments);
}

PUBLIC int vsnprintf(char *restrict buffer, size_t size, const char *restrict format,
                     va_list arguments)
{
    return format_to_buffer(buffer, size, format, arguments);
}

PUBLIC int vasprintf(char **restrict text, const char *restrict format, va_list arguments)
{
    return format_to_new_block(text, format, arguments);
}
