/* The printf engine that the kernel and the C library share. The kernel's has no floating point. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#ifndef KERNEL
/* A program may have these names for itself. */
#define format_to_sink __format_to_sink
#define format_to_buffer __format_to_buffer
#endif

/* Receives the output, a piece at a time. */
typedef void format_sink(void *context, const char *text, size_t length);

/* Both return the length of the whole output, or -1 if the format is cut short or that is no int.
 */
int format_to_sink(format_sink *sink, void *context, const char *format, va_list arguments);
int format_to_buffer(char *buffer, size_t size, const char *format, va_list arguments);
