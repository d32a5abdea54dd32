/* Takes all the memory there is, uses the library without any, and gives it all back. */
#include <assert.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static int ascending(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static void **take_everything(void)
{
    void **chain = NULL;
    for (size_t size = 100000; size >= sizeof *chain; size /= 3)
        for (void **block; (block = malloc(size)); chain = block)
            *block = chain;
    assert(errno == ENOMEM);
    return chain;
}

int main(void)
{
    static int items[500];
    volatile size_t huge = SIZE_MAX;
    assert(!malloc(huge) && !malloc(huge / 2) && !calloc(huge / 2 + 2, 2) && errno == ENOMEM);

    long free_pages = sysconf(_SC_AVPHYS_PAGES);
    void **chain = take_everything();
    assert(!realloc(chain, 5000));
    for (int i = 0; i < 500; i++)
        items[i] = i * 7 % 500;
    qsort(items, 500, sizeof *items, ascending);
    for (int i = 0; i < 500; i++)
        assert(items[i] == i);
    printf("%5000s\n", "end");

    for (void **next; chain; chain = next) {
        next = *chain;
        free(chain);
    }
    size_t nearly_all = free_pages / 10 * 9 * getpagesize();
    assert(mmap(NULL, nearly_all, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) !=
           MAP_FAILED);
}
