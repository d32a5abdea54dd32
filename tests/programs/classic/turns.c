/* Threads that never enter the kernel each count how often another had run since their last step.
 */
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static volatile int latest, stop;
static int turns[8];

static void *spin(void *argument)
{
    int me = (intptr_t)argument;
    while (!stop) {
        if (latest != me) {
            latest = me;
            turns[me]++;
        }
    }
    return NULL;
}

int main(int argc, char **argv)
{
    int count = argc > 1 ? atoi(argv[1]) : 2;
    pthread_t threads[8];
    pthread_attr_t unsliced;

    /* The main thread must get a CPU back when it wakes, though no slice ever ends. */
    pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){2});
    pthread_attr_init(&unsliced);
    pthread_attr_setinheritsched(&unsliced, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&unsliced, SCHED_FIFO);
    pthread_attr_setschedparam(&unsliced, &(struct sched_param){1});
    for (int i = 0; i < count; i++)
        pthread_create(&threads[i], &unsliced, spin, (void *)(intptr_t)i);
    usleep(10000);
    stop = 1;
    for (int i = 0; i < count; i++) {
        pthread_join(threads[i], NULL);
        printf("%d\n", turns[i]);
    }
    return 0;
}
