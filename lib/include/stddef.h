/* Not the compiler's own, whose types differ between i686-elf and i686-linux-gnu. */
#pragma once

#include <bits/size.h>

typedef int ptrdiff_t;
typedef long wchar_t;

typedef struct {
    _Alignas(16) long double __widest;
} max_align_t;

#define offsetof(type, member) __builtin_offsetof(type, member)
