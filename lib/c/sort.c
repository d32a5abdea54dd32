/* Sorting and searching. qsort is a merge sort, so that equal items keep their order as on Linux.
 */
#include <stdlib.h>
#include <string.h>

#include "c/internal.h"

typedef int comparison(const void *, const void *);

static void merge_sort(char *items, size_t count, size_t size, comparison *compare, char *spare)
{
    if (count < 2)
        return;
    char *left = items, *middle = items + count / 2 * size, *right = middle;
    char *end = items + count * size, *merged = spare;
    merge_sort(left, count / 2, size, compare, spare);
    merge_sort(right, count - count / 2, size, compare, spare);

    /* What is left of the right half at the end is already in its place. */
    for (; left < middle; merged += size) {
        char **source = right == end || compare(left, right) <= 0 ? &left : &right;
        memcpy(merged, *source, size);
        *source += size;
    }
    memcpy(items, spare, merged - spare);
}

static void swap(char *first, char *second, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        char byte = first[i];
        first[i] = second[i];
        second[i] = byte;
    }
}

/* For when there is no memory to merge in. */
static void shell_sort(char *items, size_t count, size_t size, comparison *compare)
{
    size_t gap = 1;
    while (gap < count / 3)
        gap = 3 * gap + 1;
    for (; gap; gap /= 3) {
        size_t step = gap * size;
        for (size_t next = step; next < count * size; next += size)
            for (size_t at = next; at >= step && compare(items + at - step, items + at) > 0;
                 at -= step)
                swap(items + at - step, items + at, size);
    }
}

PUBLIC void qsort(void *items, size_t count, size_t size, comparison *compare)
{
    char small[256];
    char *spare = count * size <= sizeof small ? small : malloc(count * size);
    if (spare)
        merge_sort(items, count, size, compare, spare);
    else
        shell_sort(items, count, size, compare);
    if (spare != small)
        free(spare);
}

PUBLIC void *bsearch(const void *key, const void *items, size_t count, size_t size,
                     comparison *compare)
{
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        char *item = (char *)items + middle * size;
        int side = compare(key, item);
        if (side == 0)
            return item;
        if (side < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
