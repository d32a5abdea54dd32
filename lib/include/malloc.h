#pragma once

#include <stddef.h>
#include <stdio.h>

void *malloc(size_t) __attribute__((__malloc__));
void *calloc(size_t, size_t) __attribute__((__malloc__));
void *realloc(void *, size_t);
void *memalign(size_t, size_t) __attribute__((__malloc__));
void free(void *);
