/*
 * Threads with the smallest stacks print lines that begin and end with their number, some of them
 * long. With -DLOCKED, all but one print theirs in pieces, under flockfile.
 */
#include <assert.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define THREADS 3

static pthread_barrier_t start;

static void print_line(int id, int width)
{
#ifdef LOCKED
    if (id) {
        flockfile(stdout);
        printf("%d ", id);
        printf("%0*d ", width, 0);
        printf("%d\n", id);
        funlockfile(stdout);
        return;
    }
#endif
    printf("%d %0*d %d\n", id, width, 0, id);
}

static void *print(void *id)
{
    /* These need more stack than any other call. */
    assert(strtold("3.7e-4951", NULL) > 0 && dprintf(1, "%.0Le\n", 3.7e-4951L) > 0);
    pthread_barrier_wait(&start);
    for (int line = 0; line < 20; line++)
        print_line((int)id, line % 10 ? 10 : 6000);
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, PTHREAD_STACK_MIN);
    pthread_barrier_init(&start, NULL, THREADS);
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], &small, print, (void *)i);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}
