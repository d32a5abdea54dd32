/* Uses one object of each kind, so that the trace shows their names and those of the threads. */
#include "cases.h"

static pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t shelf = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t meeting;
static pthread_spinlock_t latch;
static sem_t forks[3];

static void *guest(void *unused)
{
    pthread_spin_lock(&latch);
    pthread_barrier_wait(&meeting);
    return unused;
}

int main(void)
{
    char name[16];
    pthread_attr_t attr;
    pthread_t thread;
    pthread_mutex_lock(&door);
    pthread_rwlock_rdlock(&shelf);
    sem_init(&forks[2], 0, 0);
    sem_post(&forks[2]);
    assert(ts_name(&forks[2], "%s", "") == EINVAL && ts_name(&forks[2], "%48d", 1) == ERANGE);
    assert(ts_name(&forks[2], "fork %d\nx=y", 2) == 0);
    sem_post(&forks[2]);

    pthread_barrier_init(&meeting, NULL, 2);
    pthread_spin_init(&latch, PTHREAD_PROCESS_PRIVATE);
    pthread_spin_lock(&latch);
    pthread_attr_init(&attr);
    assert(ts_name_attr(&attr, "P%d", 4) == 0 && pthread_create(&thread, &attr, guest, NULL) == 0);
    usleep(100);
    pthread_spin_unlock(&latch);
    wait_until_blocked(thread);
    assert(pthread_setname_np(pthread_self(), "sixteen-letters!") == ERANGE);
    assert(pthread_setname_np(pthread_self(), "host") == 0);
    assert(pthread_getname_np(pthread_self(), name, sizeof name) == 0 && strcmp(name, "host") == 0);
    pthread_barrier_wait(&meeting);
    return pthread_join(thread, NULL);
}
