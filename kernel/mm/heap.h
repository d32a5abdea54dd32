/* The kernel's heap, for blocks of up to a page. It never blocks. */
#pragma once

#include "base.h"

/* Returns zeroed memory, or NULL. */
void *heap_allocate(size_t size);

/* Does nothing with NULL. */
void heap_free(void *block);
