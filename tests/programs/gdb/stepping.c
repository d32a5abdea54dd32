/* Two threads run the same lines, block, spin and touch fresh pages, for `next` to keep up with. */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static sem_t gate;
static volatile int go;
static int spare[100000], total;

static int twice(int number)
{
    usleep(100);
    return 2 * number; /* twice returns */
}

/* clang-format off */
static void *worker(void *argument)
{
    int me = (int)argument, sum = 0;
    sem_wait(&gate); /* waits */
    while (!go); /* spins */
    for (int i = 0; i < 1000000; i++) sum++; /* counts */
    spare[me * 30000] = me; /* touches */
    sum += twice(me); /* calls */
    __atomic_add_fetch(&total, sum, __ATOMIC_SEQ_CST); /* adds */
    return NULL;
}
/* clang-format on */

int main(void)
{
    pthread_t threads[2];
    sem_init(&gate, 0, 0); /* first */
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, worker, (void *)i + 2);
    usleep(200000);
    sem_post(&gate);
    sem_post(&gate);
    usleep(30000);
    go = 1;
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    printf("total %d\n", total); /* prints */
    return 0;
}
