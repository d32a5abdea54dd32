/* Course code often brings its own versions of what some C library lacked. */
#include <pthread.h>
#include <stdio.h>
#include <turnstile.h>

static int calls;
int signal = 1;

int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    return barrier ? ++calls : 0;
}

int xchg(void)
{
    return ++calls;
}

int cmpxchg(void)
{
    return ++calls;
}

int wait(void)
{
    return ++calls;
}

int main(void)
{
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, 2);
    pthread_barrier_wait(&barrier);
    printf("%d\n", xchg() + cmpxchg() + wait() + signal);
    return 0;
}
