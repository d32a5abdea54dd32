/*
 * memcpy and its kin, when the program calls them. A block is copied or filled in several steps, so
 * that another thread can find it half done. A function on strings is one step.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "doors.h"
#include "effects.h"
#include "report.h"
#include "state.h"

#define PIECES_MAX 8

static void take(const struct caller *caller, const char *function, size_t size, bool writes)
{
    step_take_or_count(
        caller, &(struct intent){ACTION_LIBRARY, .drains = writes, .site = caller->return_address});
    report_note_text(function, strlen(function));
    run.work += size / 32;
}

static void reads(const void *start, size_t size)
{
    effects_on_memory(start, size, 0);
}

static void writes(void *start, size_t size)
{
    effects_on_memory(start, size, EFFECT_WRITES);
}

/* A whole number of words. */
static size_t piece_size(size_t size)
{
    size_t unit = PIECES_MAX * sizeof(uint32_t);
    return (size / unit + (size % unit != 0)) * sizeof(uint32_t);
}

/* The pieces of one call come from one place with one stack, but are no waiting loop. */
static size_t take_piece(const struct caller *caller, const char *function, size_t size,
                         size_t done)
{
    size_t piece = piece_size(size);
    piece = piece < size - done ? piece : size - done;
    step_take_or_count(caller, &(struct intent){ACTION_LIBRARY, done / piece_size(size),
                                                .drains = true, .site = caller->return_address});
    report_note_text(function, strlen(function));
    run.work += piece / 32;
    return piece;
}

uint64_t text_memmove(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    char *to = pointer_argument(caller, 0);
    const char *from = pointer_argument(caller, 1);
    size_t size = caller->arguments[2];
    bool goes_backwards = (uintptr_t)to - (uintptr_t)from < size;
    for (size_t done = 0, piece; done < size; done += piece) {
        piece = take_piece(caller, "copy", size, done);
        size_t offset = goes_backwards ? size - done - piece : done;
        reads(from + offset, piece);
        writes(to + offset, piece);
        memmove(to + offset, from + offset, piece);
    }
    return (uintptr_t)to;
}

/* For `a = b` on structures. The host puts these two in place of gcc's calls; see instrument.py. */
uint64_t text_copy_to(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    running->copy_destination = pointer_argument(caller, 0);
    return 0;
}

/* The program then copies the whole, which is the last step. */
uint64_t text_copy_from(const struct caller *caller, uint32_t size)
{
    char *to = running->copy_destination;
    const char *from = pointer_argument(caller, 0);
    size = size ? size : caller->arguments[1];
    for (size_t done = 0, piece; done < size; done += piece) {
        piece = take_piece(caller, "copy", size, done);
        bool is_last = done + piece == size;
        reads(is_last ? from : from + done, is_last ? size : piece);
        writes(is_last ? to : to + done, is_last ? size : piece);
        memmove(to + done, from + done, piece);
    }
    return 0;
}

uint64_t text_memset(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    char *to = pointer_argument(caller, 0);
    for (size_t done = 0, piece; done < caller->arguments[2]; done += piece) {
        piece = take_piece(caller, "memset", caller->arguments[2], done);
        writes(to + done, piece);
        memset(to + done, (int)caller->arguments[1], piece);
    }
    return (uintptr_t)to;
}

uint64_t text_memcmp(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    size_t size = caller->arguments[2];
    take(caller, "memcmp", size, false);
    reads(pointer_argument(caller, 0), size);
    reads(pointer_argument(caller, 1), size);
    return (uint32_t)memcmp(pointer_argument(caller, 0), pointer_argument(caller, 1), size);
}

/* Notes a read of a string as far as its terminator or `limit`, and returns its length. */
static size_t read_string(const char *string, size_t limit)
{
    size_t length = strnlen(string, limit);
    reads(string, length + (length < limit));
    return length;
}

uint64_t text_strlen(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    take(caller, "strlen", 0, false);
    return read_string(pointer_argument(caller, 0), SIZE_MAX);
}

static int compare(const struct caller *caller, const char *function, size_t limit)
{
    const char *one = pointer_argument(caller, 0), *other = pointer_argument(caller, 1);
    take(caller, function, 0, false);
    size_t same = 0;
    while (same < limit && one[same] && one[same] == other[same])
        same++;
    reads(one, same + (same < limit));
    reads(other, same + (same < limit));
    return strncmp(one, other, limit);
}

uint64_t text_strcmp(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    return (uint32_t)compare(caller, "strcmp", SIZE_MAX);
}

uint64_t text_strncmp(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    return (uint32_t)compare(caller, "strncmp", caller->arguments[2]);
}

static void copy_string(char *to, const char *from)
{
    size_t size = read_string(from, SIZE_MAX) + 1;
    writes(to, size);
    memmove(to, from, size);
}

uint64_t text_strcpy(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    take(caller, "strcpy", 0, true);
    copy_string(pointer_argument(caller, 0), pointer_argument(caller, 1));
    return caller->arguments[0];
}

uint64_t text_strncpy(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    size_t size = caller->arguments[2];
    take(caller, "strncpy", size, true);
    read_string(pointer_argument(caller, 1), size);
    writes(pointer_argument(caller, 0), size);
    return (uintptr_t)strncpy(pointer_argument(caller, 0), pointer_argument(caller, 1), size);
}

/* Finding the end and writing there are two steps, so that two threads can find the same end. */
uint64_t text_strcat(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    char *to = pointer_argument(caller, 0);
    take(caller, "strcat", 0, false);
    size_t length = read_string(to, SIZE_MAX);
    step_mark(STEP_PROGRESS);
    state_note_fact(1, SYSCALL_COUNT, running->id, length); /* which its stack does not show */
    take(caller, "strcat", 0, true);
    copy_string(to + length, pointer_argument(caller, 1));
    return (uintptr_t)to;
}

/* `place` is that of the format among the arguments. */
static int print(const struct caller *caller, const char *function, size_t size, int place)
{
    const char *format = pointer_argument(caller, place);
    va_list arguments = (va_list)&caller->arguments[place + 1];
    take(caller, function, 1024, true);
    int length = vsnprintf(NULL, 0, format, arguments);
    if (length >= 0 && size > (size_t)length)
        size = length + 1;
    if (length >= 0)
        writes(pointer_argument(caller, 0), size);
    return vsnprintf(pointer_argument(caller, 0), size, format, arguments);
}

uint64_t text_sprintf(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    return (uint32_t)print(caller, "sprintf", INT32_MAX, 1);
}

uint64_t text_snprintf(const struct caller *caller, uint32_t unused)
{
    (void)unused;
    return (uint32_t)print(caller, "snprintf", caller->arguments[1], 2);
}
