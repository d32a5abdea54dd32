/* Reads a printf format, and converts everything but floating point. */
#include "common/field.h"

#ifndef KERNEL
#include <errno.h>
#include <string.h>
#endif

static size_t text_length(const char *text, size_t limit)
{
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

void __output_text(struct output *out, const char *text, size_t length)
{
    if (length)
        out->sink(out->context, text, length);
    out->length += length;
}

void __output_repeat(struct output *out, char character, int64_t count)
{
    for (; count > 0; count--)
        __output_text(out, &character, 1);
}

int64_t __field_open(struct output *out, const struct field *field, const char *prefix,
                     int64_t length)
{
    size_t prefix_length = text_length(prefix, SIZE_MAX);
    int64_t padding = field->width - length - prefix_length;
    if (!field->left && !field->zero)
        __output_repeat(out, ' ', padding);
    __output_text(out, prefix, prefix_length);
    if (!field->left && field->zero)
        __output_repeat(out, '0', padding);
    return field->left ? padding : 0;
}

static void put_text(struct output *out, struct field *field, const char *text, size_t length)
{
    field->zero = false;
    int64_t after = __field_open(out, field, "", length);
    __output_text(out, text, length);
    __output_repeat(out, ' ', after);
}

static void put_string(struct output *out, struct field *field, const char *text)
{
    size_t limit = field->precision < 0 ? SIZE_MAX : (size_t)field->precision;
    if (!text)
        text = limit < sizeof "(null)" - 1 ? "" : "(null)";
    put_text(out, field, text, text_length(text, limit));
}

/* Divides in place and returns the remainder, with 32-bit divisions so as not to need libgcc. */
static unsigned take_digit(uint64_t *value, unsigned base)
{
    uint32_t high = *value >> 32, low = *value;
    uint32_t middle = (high % base) << 16 | low >> 16;
    uint32_t bottom = (middle % base) << 16 | (low & 0xffff);
    *value = (uint64_t)(high / base) << 32 | (middle / base) << 16 | bottom / base;
    return bottom % base;
}

static void put_number(struct output *out, struct field *field, const char *prefix, uint64_t value,
                       unsigned base)
{
    const char *alphabet = field->conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    char digits[64];
    int count = 0;
    while (value)
        digits[sizeof digits - ++count] = alphabet[take_digit(&value, base)];

    int least = field->precision < 0 ? 1 : field->precision;
    int zeros = least > count ? least - count : 0;
    if (base == 8 && field->alternate && !zeros)
        zeros = 1;
    if (field->precision >= 0)
        field->zero = false;

    int64_t after = __field_open(out, field, prefix, zeros + count);
    __output_repeat(out, '0', zeros);
    __output_text(out, digits + sizeof digits - count, count);
    __output_repeat(out, ' ', after);
}

static void put_signed(struct output *out, struct field *field, va_list *arguments)
{
    int64_t value = field->size == 8 ? va_arg(*arguments, int64_t) : va_arg(*arguments, int);
    if (field->size < 4)
        value = field->size == 2 ? (int16_t)value : (int8_t)value;
    char sign[] = {value < 0 ? '-' : field->sign, 0};
    put_number(out, field, sign, value < 0 ? -(uint64_t)value : (uint64_t)value, 10);
}

static void put_unsigned(struct output *out, struct field *field, va_list *arguments, unsigned base)
{
    uint64_t value = field->size == 8 ? va_arg(*arguments, uint64_t) : va_arg(*arguments, unsigned);
    if (field->size < 4)
        value &= (1u << 8 * field->size) - 1;
    char marker[] = {'0', field->conversion, 0};
    bool marked = field->alternate && value && (base == 16 || base == 2);
    put_number(out, field, marked ? marker : "", value, base);
}

static void put_pointer(struct output *out, struct field *field, const void *pointer)
{
    char prefix[] = {field->sign, '0', 'x', 0};
    if (pointer)
        put_number(out, field, prefix + !field->sign, (uintptr_t)pointer, 16);
    else
        put_text(out, field, "(nil)", sizeof "(nil)" - 1);
}

#ifndef KERNEL
static void store_length(const struct output *out, const struct field *field, char *target)
{
    for (int byte = 0; byte < field->size; byte++)
        target[byte] = (char)(out->length >> 8 * byte);
}

/* The conversions that the kernel does without. */
static bool convert_for_program(struct output *out, struct field *field, va_list *arguments)
{
    char letter = field->conversion | ('a' - 'A');
    if (letter == 'a' || letter == 'e' || letter == 'f' || letter == 'g') {
        bool extended = field->size == 8;
        long double value = extended ? va_arg(*arguments, long double) : va_arg(*arguments, double);
        __format_float(out, field, value, extended);
    } else if (field->conversion == 'n') {
        store_length(out, field, va_arg(*arguments, char *));
    } else if (field->conversion == 'm') {
        put_string(out, field, strerror(errno));
    } else {
        return false;
    }
    return true;
}
#endif

/* Returns false for a conversion that it does not know. */
static bool convert(struct output *out, struct field *field, va_list *arguments)
{
    switch (field->conversion) {
    case 'd':
    case 'i':
        put_signed(out, field, arguments);
        return true;
    case 'u':
        put_unsigned(out, field, arguments, 10);
        return true;
    case 'x':
    case 'X':
        put_unsigned(out, field, arguments, 16);
        return true;
    case 'o':
        put_unsigned(out, field, arguments, 8);
        return true;
    case 'b':
    case 'B':
        put_unsigned(out, field, arguments, 2);
        return true;
    case 'p':
        put_pointer(out, field, va_arg(*arguments, void *));
        return true;
    case 'c':
        put_text(out, field, &(char){(char)va_arg(*arguments, int)}, 1);
        return true;
    case 's':
        put_string(out, field, va_arg(*arguments, char *));
        return true;
    case '%':
        __output_text(out, "%", 1);
        return true;
    default:
#ifdef KERNEL
        return false;
#else
        return convert_for_program(out, field, arguments);
#endif
    }
}

static const char *read_flags(const char *format, struct field *field)
{
    for (;; format++) {
        if (*format == '-')
            field->left = true;
        else if (*format == '0')
            field->zero = true;
        else if (*format == '#')
            field->alternate = true;
        else if (*format == '+' || *format == ' ')
            field->sign = field->sign == '+' ? '+' : *format;
        else if (*format != '\'') /* the C locale groups no digits */
            return format;
    }
}

/* Reads a width or a precision. One that is too large becomes the largest int. */
static const char *read_count(const char *format, int *count, va_list *arguments)
{
    if (*format == '*') {
        *count = va_arg(*arguments, int);
        return format + 1;
    }
    for (*count = 0; *format >= '0' && *format <= '9'; format++)
        *count = *count >= INT32_MAX / 10 ? INT32_MAX : *count * 10 + (*format - '0');
    return format;
}

static const char *read_size(const char *format, struct field *field)
{
    bool doubled = format[0] && format[1] == format[0];
    switch (*format) {
    case 'h':
        field->size = doubled ? 1 : 2;
        return format + 1 + doubled;
    case 'l':
        field->size = doubled ? 8 : 4;
        return format + 1 + doubled;
    case 'L':
    case 'q':
    case 'j':
        field->size = 8;
        return format + 1;
    case 'z':
    case 't':
        return format + 1;
    default:
        return format;
    }
}

/* Reads what follows a '%', and returns where its conversion letter is. */
static const char *read_field(const char *format, struct field *field, va_list *arguments)
{
    *field = (struct field){.precision = -1, .size = sizeof(int)};
    format = read_count(read_flags(format, field), &field->width, arguments);
    if (field->width < 0) {
        field->left = true;
        field->width = field->width == INT32_MIN ? INT32_MAX : -field->width;
    }
    if (*format == '.')
        format = read_count(format + 1, &field->precision, arguments);
    format = read_size(format, field);
    field->conversion = *format;
    return format;
}

int format_to_sink(format_sink *sink, void *context, const char *format, va_list arguments)
{
    struct output out = {sink, context, 0};
    for (;;) {
        const char *start = format;
        while (*format && *format != '%')
            format++;
        __output_text(&out, start, format - start);
        if (!*format)
            return out.length > INT32_MAX ? -1 : (int)out.length;

        struct field field;
        start = format;
        format = read_field(format + 1, &field, &arguments) + 1;
        if (!field.conversion)
            return -1;
        if (!convert(&out, &field, &arguments))
            __output_text(&out, start, format - start);
    }
}

struct buffer {
    char *next;
    size_t room;
};

static void fill_buffer(void *context, const char *text, size_t length)
{
    struct buffer *buffer = context;
    for (; length && buffer->room; length--, buffer->room--)
        *buffer->next++ = *text++;
}

int format_to_buffer(char *buffer, size_t size, const char *format, va_list arguments)
{
    struct buffer rest = {buffer, size ? size - 1 : 0};
    int length = format_to_sink(fill_buffer, &rest, format, arguments);
    if (size)
        *rest.next = '\0';
    return length;
}
