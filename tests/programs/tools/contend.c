/* Threads contend for a semaphore, so the trace shows any change of timing. It reads half way. */
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

enum {
    THREADS = 4,
    ROUNDS = 60
};

static sem_t gate;

static void *worker(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        sem_wait(&gate);
        for (volatile int step = 0; step < 500; step++)
            continue;
        sem_post(&gate);
    }
    return unused;
}

static void contend(void)
{
    pthread_t threads[THREADS];
    for (int index = 0; index < THREADS; index++)
        pthread_create(&threads[index], NULL, worker, NULL);
    for (int index = 0; index < THREADS; index++)
        pthread_join(threads[index], NULL);
}

int main(void)
{
    sem_init(&gate, 0, 1);
    contend();
    printf("read %d\n", getchar());
    contend();
    return 0;
}
