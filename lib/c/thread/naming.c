/* Names that a program chooses for its objects and threads. */
#include <string.h>
#include <turnstile/names.h>

#include "c/thread/thread.h"
#include "common/format.h"

#define LINUX_NAME_SIZE 16

/* A name must stay one word of the trace. */
static int format_name(char name[TS_NAME_SIZE], const char *format, va_list arguments)
{
    int length = format_to_buffer(name, TS_NAME_SIZE, format, arguments);
    if (length <= 0)
        return EINVAL;
    if (length >= TS_NAME_SIZE)
        return ERANGE;
    for (int i = 0; i < length; i++)
        if ((unsigned char)name[i] <= ' ' || strchr("=,#\x7f", name[i]))
            name[i] = '_';
    return 0;
}

int __ts_name(struct ts_object *object, const char *format, ...)
{
    char name[TS_NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int error = format_name(name, format, arguments);
    va_end(arguments);
    return error ? error : error_of(system_call(CALL_SITE, SYS_sync_name, object, name));
}

PUBLIC int ts_name_thread(pthread_t thread, const char *format, ...)
{
    char name[TS_NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    int error = format_name(name, format, arguments);
    va_end(arguments);
    return error ? error : error_of(system_call(CALL_SITE, SYS_thread_name, id_of(thread), name));
}

PUBLIC int ts_name_attr(pthread_attr_t *attr, const char *format, ...)
{
    char name[TS_NAME_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    int error = format_name(name, format, arguments);
    va_end(arguments);
    if (!error)
        memcpy(attr->__name, name, TS_NAME_SIZE);
    return error;
}

PUBLIC int pthread_setname_np(pthread_t thread, const char *name)
{
    if (strlen(name) >= LINUX_NAME_SIZE)
        return ERANGE;
    return error_of(system_call(CALL_SITE, SYS_thread_name, id_of(thread), name));
}

PUBLIC int pthread_getname_np(pthread_t thread, char *name, size_t size)
{
    struct thread_info info = {0};
    if (size < LINUX_NAME_SIZE)
        return ERANGE;
    int result = system_call(CALL_SITE, SYS_thread_info, id_of(thread), &info);
    if (result < 0)
        return -result;
    char *id = strrchr(info.name, '#');
    if (id)
        *id = '\0';
    strlcpy(name, info.name, size); /* a start function's name may be longer than Linux's limit */
    return 0;
}
