/* Each thread keeps its own x87 registers and errno, however often it is preempted or moved. */
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>

#define THREADS 6
#define ROUNDS 20000

static void *compute(void *argument)
{
    int own = (int)argument;
    unsigned short control = 0x037f | (own % 4) << 10, after; /* its own way of rounding */
    int sum, rounds = ROUNDS;
    errno = own;
    /* The sum stays in a register of the x87 throughout. */
    __asm__ volatile("fldcw %3; fldz; 1: fiaddl %4; loop 1b; fistpl %0; fnstcw %1"
                     : "=m"(sum), "=m"(after), "+c"(rounds)
                     : "m"(control), "m"(own));
    assert(sum == own * ROUNDS && after == control && errno == own);
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, compute, (void *)(i + 1));
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    puts("kept");
    return 0;
}
