/* Waits for good while it holds a mutex that another thread wants; or, given an argument, faults.
 */
#include <pthread.h>
#include <semaphore.h>

static pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER;
static sem_t never;

static void *visitor(void *unused)
{
    pthread_mutex_lock(&door);
    return unused;
}

int main(int argc, char **argv)
{
    pthread_t thread;
    if (argc > 1)
        return *argv[argc];
    sem_init(&never, 0, 0);
    pthread_mutex_lock(&door);
    pthread_create(&thread, NULL, visitor, NULL);
    sem_wait(&never);
}
