/* Threads allocate, resize and free at random, each block filled with its own byte, while main
 * forks. */
#include <assert.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define THREADS 3
#define SLOTS 40

struct slot {
    unsigned char *bytes, mark;
    size_t size;
};

static void check(const unsigned char *bytes, size_t size, unsigned char mark)
{
    for (size_t i = 0; i < size; i += 1 + i / 16)
        assert(bytes[i] == mark);
    assert(!size || bytes[size - 1] == mark);
}

static void replace(struct slot *slot, unsigned *seed)
{
    size_t size = 1 + rand_r(seed) % (rand_r(seed) % 40 ? 1 << rand_r(seed) % 12 : 200000);
    size_t alignment = 16;
    int way = rand_r(seed) % 4;
    check(slot->bytes, slot->size, slot->mark);
    if (way == 0) {
        slot->bytes = realloc(slot->bytes, size);
        check(slot->bytes, size < slot->size ? size : slot->size, slot->mark);
    } else {
        free(slot->bytes);
        alignment <<= way == 1 ? rand_r(seed) % 10 : 0;
        slot->bytes = way == 1   ? aligned_alloc(alignment, size)
                      : way == 2 ? calloc(size, 1)
                                 : malloc(size);
        check(slot->bytes, way == 2 ? size : 0, 0);
    }
    assert(slot->bytes && (uintptr_t)slot->bytes % alignment == 0);
    slot->size = size;
    slot->mark = rand_r(seed);
    memset(slot->bytes, slot->mark, size);
}

static void churn(unsigned seed, int rounds)
{
    struct slot slots[SLOTS] = {0};
    while (rounds--)
        replace(&slots[rand_r(&seed) % SLOTS], &seed);
    for (int i = 0; i < SLOTS; i++)
        free(slots[i].bytes);
}

static void *work(void *unused)
{
    churn(rand(), 2000);
    return unused;
}

int main(int argc, char **argv)
{
    pthread_t threads[THREADS];
    srand(atoi(argv[1]));
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, work, NULL);
    for (int i = 0, status; i < 10; i++) {
        if (fork() == 0) {
            churn(rand(), 50);
            exit(0);
        }
        assert(wait(&status) > 0 && status == 0);
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}
