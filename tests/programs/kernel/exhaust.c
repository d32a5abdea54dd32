/* Takes all there is of threads or of memory, gives it back, and does it again. */
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <turnstile.h>
#include <unistd.h>

#define MORE_THAN_THERE_ARE 10000
#define MUTEXES 40000

static sem_t gate;

static void *waiter(void *unused)
{
    sem_wait(&gate);
    return unused;
}

static int most_threads(const pthread_attr_t *attributes)
{
    static pthread_t threads[MORE_THAN_THERE_ARE];
    int count = 0, error;
    while ((error = pthread_create(&threads[count], attributes, waiter, NULL)) == 0)
        assert(++count < MORE_THAN_THERE_ARE);
    assert(error == EAGAIN);
    usleep(100000);
    assert(ts_waiters(&gate, NULL, 0) == count);
    for (int i = 0; i < count; i++)
        sem_post(&gate);
    for (int i = 0; i < count; i++)
        assert(pthread_join(threads[i], NULL) == 0);
    return count;
}

/* Returns the MiB mapped. What was promised must be there to touch, even with nothing else left. */
static int most_memory(void)
{
    static struct {
        char *start;
        size_t size;
    } taken[MORE_THAN_THERE_ARE];
    int count = 0;
    size_t total = 0;
    for (size_t size = 64 << 20; size >= 4096;) {
        char *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (start == MAP_FAILED) {
            assert(errno == ENOMEM);
            size /= 2;
            continue;
        }
        taken[count].start = start;
        taken[count++].size = size;
        total += size;
    }
    pthread_t thread;
    assert(malloc(1 << 20) == NULL && errno == ENOMEM);
    assert(pthread_create(&thread, NULL, waiter, NULL) == EAGAIN);
    assert(fork() == -1 && errno == ENOMEM);
    assert(sem_post(&gate) == 0 && sem_wait(&gate) == 0);
    for (int i = 0; i < count; i++) {
        taken[i].start[0] = taken[i].start[taken[i].size - 1] = 1;
        assert(munmap(taken[i].start, taken[i].size) == 0);
    }
    return (int)(total >> 20);
}

/* There are more of these than the kernel has room for at once, and each must keep its value. */
static int many_semaphores(void)
{
    static sem_t sems[MUTEXES];
    for (int i = 0; i < MUTEXES; i++) {
        sem_init(&sems[i], 0, i % 3);
        assert(sem_post(&sems[i]) == 0);
    }
    for (int i = 0; i < MUTEXES; i++) {
        int taken = 0;
        while (sem_trywait(&sems[i]) == 0)
            taken++;
        assert(taken == i % 3 + 1);
    }
    return MUTEXES;
}

int main(int argc, char **argv)
{
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 32768);
    sem_init(&gate, 0, 0);
    assert(argc == 2);
    for (int round = 0; round < 2; round++) {
        int count = strcmp(argv[1], "threads") == 0         ? most_threads(NULL)
                    : strcmp(argv[1], "small-threads") == 0 ? most_threads(&small)
                    : strcmp(argv[1], "memory") == 0        ? most_memory()
                                                            : many_semaphores();
        printf("%d %u\n", count, ts_system_info().free_frames);
    }
    return 0;
}
