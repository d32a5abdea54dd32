/*
 * shared-buffer: a bounded buffer of 10 in memory that two processes share.
 *
 * The kernel only sets up the memory: no item passes through it. The semaphores lie in that memory
 * too. Only the producer uses `in` and only the consumer `out`, so the two need no mutex. With over
 * 10 items, look for the producer that blocks on `shared->empty`.
 *
 * Arguments: items (3).
 * Verdict: ok
 */
#include <assert.h>
#include <fcntl.h>
#include <semaphore.h>
#include <stdio.h>
#include <sys/mman.h>

#include "support/arguments.h"
#include "support/processes.h"

#define NAME "/shared-buffer"
#define SLOTS 10

static struct {
    sem_t empty, full;
    int buffer[SLOTS], in, out;
} * shared;

static void consumer(int items)
{
    for (int expected = 1; expected <= items; expected++) {
        sem_wait(&shared->full);
        int item = shared->buffer[shared->out];
        printf("took item %d from slot %d\n", item, shared->out);
        shared->out = (shared->out + 1) % SLOTS;
        sem_post(&shared->empty);
        assert(item == expected);
    }
}

int main(int argc, char **argv)
{
    int items = 3;
    READ_ARGUMENTS(argc, argv, NUMBER(items, 1, 100000));
    int fd = CHECKED(shm_open(NAME, O_RDWR | O_CREAT | O_EXCL, 0600));
    shm_unlink(NAME); /* the child inherits the mapping, so nobody else needs the name */
    CHECKED(ftruncate(fd, sizeof *shared));
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    assert(shared != MAP_FAILED);
    sem_init(&shared->empty, 1, SLOTS);
    sem_init(&shared->full, 1, 0);
    start_process(consumer, items);

    for (int item = 1; item <= items; item++) {
        sem_wait(&shared->empty);
        shared->buffer[shared->in] = item;
        printf("put item %d in slot %d\n", item, shared->in);
        shared->in = (shared->in + 1) % SLOTS;
        sem_post(&shared->full);
    }
    wait_for_processes();
    printf("items made: %d, and all arrived in order\n", items);
    return 0;
}
