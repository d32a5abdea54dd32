/* Every CPU counts with its interrupts off, until one of them gets to a million. */
#include <pthread.h>
#include <stdio.h>
#include <turnstile.h>

#define CPUS_MAX 8
#define GOAL 1000000

static volatile unsigned arrived, finished, counts[CPUS_MAX];
static unsigned cpus;

static void *count(void *unused)
{
    ts_interrupts_disable();
    unsigned own = ts_fetch_and_add(&arrived, 1);
    while (arrived < cpus)
        continue;
    while (!finished)
        if (++counts[own] == GOAL)
            finished = 1;
    ts_interrupts_enable();
    return unused;
}

int main(void)
{
    pthread_t threads[CPUS_MAX];
    cpus = ts_system_info().cpus;
    for (unsigned i = 1; i < cpus; i++)
        pthread_create(&threads[i], NULL, count, NULL);
    count(NULL);
    for (unsigned i = 0; i < cpus; i++)
        printf("%u\n", counts[i]);
    return 0;
}
