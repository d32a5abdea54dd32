/* The memory and string functions that the kernel needs too. The rest are in lib/c/text.c. */
#include <stdint.h>
#include <string.h>

/*
 * In the kernel, link-time optimization must keep these for calls that the compiler has yet to
 * invent. In a program, they give way to its own functions of the same names.
 */
#ifdef KERNEL
#define SHARED __attribute__((used))
#else
#define SHARED __attribute__((weak))
#endif

/* Copies from the lowest address up, a word at a time while it can. */
static inline void copy_upward(void *to, const void *from, size_t size)
{
    size_t words = size / 4, bytes = size % 4;
    __asm__ volatile("rep movsl" : "+D"(to), "+S"(from), "+c"(words) : : "memory");
    __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(bytes) : : "memory");
}

SHARED void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    copy_upward(to, from, size);
    return to;
}

SHARED void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to - (uintptr_t)from >= size) {
        copy_upward(to, from, size);
        return to;
    }
    /* Volatile, or the compiler might turn the loop into a call of this very function. */
    volatile char *target = to;
    while (size--)
        target[size] = ((const char *)from)[size];
    return to;
}

SHARED void *memset(void *memory, int value, size_t size)
{
    void *next = memory;
    size_t words = size / 4, bytes = size % 4;
    uint32_t pattern = (uint8_t)value * 0x01010101u;
    __asm__ volatile("rep stosl" : "+D"(next), "+c"(words) : "a"(pattern) : "memory");
    __asm__ volatile("rep stosb" : "+D"(next), "+c"(bytes) : "a"(pattern) : "memory");
    return memory;
}

SHARED int memcmp(const void *first, const void *second, size_t size)
{
    const unsigned char *left = first, *right = second;
    for (size_t i = 0; i < size; i++)
        if (left[i] != right[i])
            return left[i] - right[i];
    return 0;
}

SHARED void *memchr(const void *memory, int value, size_t size)
{
    for (const unsigned char *byte = memory; size; size--, byte++)
        if (*byte == (unsigned char)value)
            return (void *)byte;
    return NULL;
}

SHARED size_t strnlen(const char *text, size_t limit)
{
    size_t length = 0;
    while (length < limit && text[length])
        length++;
    return length;
}

SHARED size_t strlen(const char *text)
{
    const char *end = text;
    while (*end)
        end++;
    return end - text;
}

static inline int compare(const char *left, const char *right, size_t limit)
{
    for (; limit; limit--, left++, right++)
        if (*left != *right || !*left)
            return (unsigned char)*left - (unsigned char)*right;
    return 0;
}

SHARED int strcmp(const char *left, const char *right)
{
    return compare(left, right, SIZE_MAX);
}

SHARED int strncmp(const char *left, const char *right, size_t limit)
{
    return compare(left, right, limit);
}

SHARED char *strchr(const char *text, int character)
{
    for (; *text != (char)character; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

SHARED char *strcpy(char *restrict to, const char *restrict from)
{
    for (char *next = to; (*next = *from); next++)
        from++;
    return to;
}

/* Copies as much as fits with a terminator, and returns the length of `from`. */
SHARED size_t strlcpy(char *restrict to, const char *restrict from, size_t size)
{
    size_t length = strlen(from);
    if (size) {
        size_t kept = length < size ? length : size - 1;
        copy_upward(to, from, kept);
        to[kept] = '\0';
    }
    return length;
}
