/* One conversion of a printf format, and the steps that lay out its text. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/format.h"

struct output {
    format_sink *sink;
    void *context;
    uint64_t length;
};

struct field {
    bool left, zero, alternate;
    char sign; /* what stands before a number that is not negative: '+', ' ' or nothing */
    int width;
    int precision; /* negative if none was given */
    int size;      /* of an integer argument, in bytes; 8 also means long double */
    char conversion;
};

void __output_text(struct output *out, const char *text, size_t length);
void __output_repeat(struct output *out, char character, int64_t count);

/*
 * Writes the padding and the prefix (a sign, "0x") that go before a body of `length` characters.
 * Returns the number of spaces that must follow the body.
 */
int64_t __field_open(struct output *out, const struct field *field, const char *prefix,
                     int64_t length);

/* In the C library only. `extended` says that the argument was a long double. */
void __format_float(struct output *out, struct field *field, long double value, bool extended);
