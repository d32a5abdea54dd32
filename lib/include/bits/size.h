/* What nearly every header must define. */
#pragma once

typedef unsigned int size_t;

#undef NULL
#define NULL ((void *)0)
