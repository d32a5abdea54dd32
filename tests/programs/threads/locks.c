/* Mutexes, semaphores, conditions, read-write locks, barriers, spinlocks and atomics. */
#include <limits.h>
#include <stdatomic.h>

#include "cases.h"

#define WORKERS 4
#define ROUNDS 100

static const struct timespec malformed = {0, SECOND};

static void mutex_types(void)
{
    pthread_mutex_t normal = PTHREAD_MUTEX_INITIALIZER;
    assert(pthread_mutex_timedlock(&normal, &malformed) == 0);
    assert(pthread_mutex_timedlock(&normal, &malformed) == EINVAL);
    assert(pthread_mutex_timedlock(&normal, after(MILLISECOND)) == ETIMEDOUT);
    assert(pthread_mutex_trylock(&normal) == EBUSY && pthread_mutex_destroy(&normal) == EBUSY);
    assert(pthread_mutex_unlock(&normal) == 0 && pthread_mutex_destroy(&normal) == 0);

    pthread_mutex_t checked = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    assert(pthread_mutex_lock(&checked) == 0);
    assert(pthread_mutex_lock(&checked) == EDEADLK && pthread_mutex_trylock(&checked) == EBUSY);
    assert(pthread_mutex_unlock(&checked) == 0);

    pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    assert(pthread_mutex_lock(&recursive) == 0 && pthread_mutex_trylock(&recursive) == 0);
    assert(pthread_mutex_unlock(&recursive) == 0 && is_locked(&recursive));
    assert(pthread_mutex_unlock(&recursive) == 0 && !is_locked(&recursive));
}

static void mutex_ceilings(void)
{
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    int ceiling;
    assert(pthread_mutex_getprioceiling(&mutex, &ceiling) == EINVAL);
    init_mutex(&mutex, PTHREAD_PRIO_PROTECT, 20);
    assert(pthread_mutex_setprioceiling(&mutex, 100, &ceiling) == EINVAL);
    assert(pthread_mutex_setprioceiling(&mutex, 30, &ceiling) == 0 && ceiling == 20);
    assert(pthread_mutex_lock(&mutex) == 0 && ts_effective_priority(pthread_self()) == 30);
    assert(pthread_mutex_unlock(&mutex) == 0 && ts_effective_priority(pthread_self()) == 0);
    set_priority(40);
    assert(pthread_mutex_lock(&mutex) == EINVAL && pthread_mutex_trylock(&mutex) == EINVAL);
    assert(pthread_mutex_getprioceiling(&mutex, &ceiling) == 0 && ceiling == 30);
}

static sem_t sem;

static void *wait_once(void *unused)
{
    assert(sem_wait(&sem) == 0);
    return unused;
}

static void semaphores(void)
{
    int value;
    assert(sem_init(&sem, 0, SEM_VALUE_MAX + 1U) == -1 && errno == EINVAL);
    assert(sem_init(&sem, 0, SEM_VALUE_MAX) == 0 && sem_post(&sem) == -1 && errno == EOVERFLOW);
    assert(sem_getvalue(&sem, &value) == 0 && value == SEM_VALUE_MAX);
    assert(sem_init(&sem, 0, 1) == 0 && sem_timedwait(&sem, at(0)) == 0);
    assert(sem_trywait(&sem) == -1 && errno == EAGAIN);
    assert(sem_timedwait(&sem, at(-SECOND)) == -1 && errno == ETIMEDOUT);
    assert(sem_timedwait(&sem, &malformed) == -1 && errno == EINVAL);

    pthread_t waiter = spawn_and_let_block(wait_once, NULL);
    assert(sem_getvalue(&sem, &value) == 0 && value == 0);
    assert(sem_destroy(&sem) == -1 && errno == EBUSY);
    assert(sem_post(&sem) == 0 && sem_trywait(&sem) == -1); /* the unit is the waiter's already */
    result_of(waiter);
    assert(sem_destroy(&sem) == 0);

    assert(ts_sem_init_binary(&sem, 2, TS_ORDER_FIFO) == EINVAL);
    assert(ts_sem_init_binary(&sem, 1, TS_ORDER_FIFO) == 0);
    assert(sem_post(&sem) == -1 && errno == EOVERFLOW);
    assert(sem_trywait(&sem) == 0 && sem_trywait(&sem) == -1);
}

static void queue_orders(void)
{
    static const int priorities[] = {10, 20, 10}, leaving[][3] = {{1, 0, 2}, {0, 1, 2}, {2, 1, 0}};
    assert(ts_sem_init(&sem, 0, TS_ORDER_LIFO + 1) == EINVAL);
    for (int order = TS_ORDER_PRIORITY; order <= TS_ORDER_LIFO; order++) {
        pthread_t threads[3], waiters[3];
        assert(ts_sem_init(&sem, 0, order) == 0);
        for (int i = 0; i < 3; i++)
            wait_until_blocked(threads[i] = start_at_priority(wait_once, 0, priorities[i]));
        assert(ts_waiters(&sem, waiters, 3) == 3);
        for (int i = 0; i < 3; i++) {
            assert(waiters[i] == threads[leaving[order][i]]);
            sem_post(&sem);
            result_of(waiters[i]);
        }
    }
}

static void owned_semaphores(void)
{
    ts_owned_t owned;
    assert(ts_owned_init(&owned, 0, TS_PROTOCOL_NONE, 0) == EINVAL);
    assert(ts_owned_init(&owned, 1, TS_PROTOCOL_CEILING, 100) == EINVAL);
    assert(ts_owned_init(&owned, 2, TS_PROTOCOL_INHERIT, 0) == 0);
    assert(ts_owned_wait(&owned) == 0 && ts_owned_trywait(&owned) == 0);
    assert(ts_owned_trywait(&owned) == EBUSY && ts_owned_destroy(&owned) == EBUSY);
    assert(ts_owned_timedwait(&owned, after(MILLISECOND)) == ETIMEDOUT);
    for (int unit = 0; unit < 3; unit++)
        assert(ts_owned_signal(&owned) == (unit < 2 ? 0 : EPERM));
    assert(ts_owned_destroy(&owned) == 0);
}

static pthread_mutex_t guard;
static pthread_cond_t cond;

static void *wait_for_signal(void *unused)
{
    pthread_mutex_lock(&guard);
    assert(pthread_cond_wait(&cond, &guard) == 0);
    pthread_mutex_unlock(&guard);
    return unused;
}

static void conditions(void)
{
    pthread_condattr_t attr;
    pthread_condattr_init(&attr);
    assert(pthread_condattr_setclock(&attr, CLOCK_THREAD_CPUTIME_ID) == EINVAL);
    assert(pthread_condattr_setclock(&attr, CLOCK_MONOTONIC) == 0);
    assert(pthread_cond_init(&cond, &attr) == 0 && pthread_cond_signal(&cond) == 0);
    long long deadline = nanoseconds(CLOCK_MONOTONIC) + MILLISECOND;
    pthread_mutex_lock(&guard);
    assert(pthread_cond_timedwait(&cond, &guard, &malformed) == EINVAL);
    assert(pthread_cond_timedwait(&cond, &guard, at(deadline)) == ETIMEDOUT);
    assert(nanoseconds(CLOCK_MONOTONIC) >= deadline);
    pthread_mutex_unlock(&guard);

    for (int i = 0; i < 3; i++)
        wait_until_blocked(start_thread(wait_for_signal, 0));
    assert(pthread_cond_destroy(&cond) == EBUSY);
    assert(pthread_cond_signal(&cond) == 0 && ts_waiters(&cond, NULL, 0) == 2);
    /* POSIX lets a condition be destroyed and its memory reused straight after a broadcast. */
    assert(pthread_cond_broadcast(&cond) == 0 && pthread_cond_destroy(&cond) == 0);
    memset(&cond, 0xff, sizeof cond);
    join_threads();
}

static pthread_rwlock_t rwlock;

static void *try_reading(void *unused)
{
    (void)unused;
    long error = pthread_rwlock_tryrdlock(&rwlock);
    assert(pthread_rwlock_unlock(&rwlock) == (error ? EPERM : 0));
    return (void *)error;
}

static void *read_briefly(void *unused)
{
    assert(pthread_rwlock_rdlock(&rwlock) == 0 && pthread_rwlock_unlock(&rwlock) == 0);
    return unused;
}

static void *write_within_a_second(void *unused)
{
    (void)unused;
    long error = pthread_rwlock_timedwrlock(&rwlock, after(SECOND));
    pthread_rwlock_unlock(&rwlock);
    return (void *)error;
}

static void read_write_locks(void)
{
    assert(pthread_rwlock_wrlock(&rwlock) == 0);
    assert(pthread_rwlock_rdlock(&rwlock) == EDEADLK && pthread_rwlock_wrlock(&rwlock) == EDEADLK);
    assert(pthread_rwlock_trywrlock(&rwlock) == EBUSY);
    assert(result_of(spawn(try_reading, NULL)) == EBUSY);
    assert(pthread_rwlock_unlock(&rwlock) == 0);

    assert(pthread_rwlock_rdlock(&rwlock) == 0 && result_of(spawn(try_reading, NULL)) == 0);
    pthread_t writer = spawn_and_let_block(write_within_a_second, NULL);
    assert(result_of(spawn(try_reading, NULL)) == 0);
    assert(pthread_setschedparam(writer, SCHED_FIFO, &(struct sched_param){10}) == 0);
    assert(result_of(spawn(try_reading, NULL)) == EBUSY);
    assert(pthread_rwlock_rdlock(&rwlock) == 0); /* but read locks nest past a waiting writer */
    assert(pthread_rwlock_unlock(&rwlock) == 0 && ts_is_blocked(writer));
    assert(pthread_rwlock_unlock(&rwlock) == 0 && result_of(writer) == 0);

    /* A writer that gives up lets in the readers that queued behind it. */
    assert(pthread_rwlock_rdlock(&rwlock) == 0);
    wait_until_blocked(writer = start_at_priority(write_within_a_second, 0, 10));
    result_of(spawn_and_let_block(read_briefly, NULL));
    assert(result_of(writer) == ETIMEDOUT);
    assert(pthread_rwlock_unlock(&rwlock) == 0 && pthread_rwlock_destroy(&rwlock) == 0);
}

static pthread_barrier_t *barrier;
static atomic_int arrivals, serial_threads;

static void *meet(void *unused)
{
    for (int round = 1; round <= ROUNDS; round++) {
        arrivals++;
        int result = pthread_barrier_wait(barrier);
        assert(arrivals >= round * WORKERS && arrivals < (round + 1) * WORKERS);
        serial_threads += result == PTHREAD_BARRIER_SERIAL_THREAD;
        if (round == ROUNDS && result == PTHREAD_BARRIER_SERIAL_THREAD) {
            assert(pthread_barrier_destroy(barrier) == 0);
            memset(barrier, 0xff, sizeof *barrier);
        }
    }
    return unused;
}

static void barriers(void)
{
    barrier = malloc(sizeof *barrier);
    assert(pthread_barrier_init(barrier, NULL, 0) == EINVAL);
    assert(pthread_barrier_init(barrier, NULL, WORKERS) == 0);
    start_thread(meet, 0);
    while (ts_waiters(barrier, NULL, 0) == 0)
        usleep(100);
    assert(pthread_barrier_destroy(barrier) == EBUSY);
    start_threads(meet, WORKERS - 1);
    join_threads();
    assert(serial_threads == ROUNDS);
    free(barrier);
}

static pthread_spinlock_t spinlock;
static pthread_mutex_t unnamed_until_used = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t shared_lock = PTHREAD_RWLOCK_INITIALIZER;
static int swapped, compared, totals[5];
static atomic_llong wide = UINT_MAX - ROUNDS;
static long long wide_too = UINT_MAX - ROUNDS;

static void add_slowly(int *total)
{
    int old = *total;
    burn(100);
    *total = old + 1;
}

static void *contend(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        pthread_mutex_lock(&unnamed_until_used);
        add_slowly(&totals[0]);
        pthread_mutex_unlock(&unnamed_until_used);
        pthread_rwlock_wrlock(&shared_lock);
        add_slowly(&totals[1]);
        pthread_rwlock_unlock(&shared_lock);
        pthread_spin_lock(&spinlock);
        add_slowly(&totals[2]);
        pthread_spin_unlock(&spinlock);
        while (ts_xchg(&swapped, 1))
            ts_pause();
        add_slowly(&totals[3]);
        ts_xchg(&swapped, 0);
        while (ts_cmpxchg(&compared, 0, 1) != 0)
            ts_pause();
        add_slowly(&totals[4]);
        ts_fetch_and_add(&compared, -1);
        atomic_fetch_add(&wide, 1);
        __sync_fetch_and_add(&wide_too, 1);
    }
    return unused;
}

static void every_lock_excludes(void)
{
    assert(pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE) == 0);
    assert(pthread_spin_trylock(&spinlock) == 0);
    assert(pthread_spin_trylock(&spinlock) == EBUSY && pthread_spin_unlock(&spinlock) == 0);
    start_threads(contend, WORKERS);
    join_threads();
    for (int i = 0; i < 5; i++)
        assert(totals[i] == WORKERS * ROUNDS);
    assert(atomic_is_lock_free(&wide) && wide == UINT_MAX + (WORKERS - 1LL) * ROUNDS);
    assert(wide_too == wide);
}

static volatile int others_ran;

static void *note_running(void *unused)
{
    others_ran = 1;
    return unused;
}

static void disabled_interrupts(void)
{
    start_thread(note_running, 0);
    long long before = ts_cpu_time(pthread_self());
    assert(ts_interrupts_disable() == 1);
    others_ran = 0;
    compute(3000);
    assert(!others_ran && ts_interrupts_enable() == 0);
    assert(ts_cpu_time(pthread_self()) - before >= 3 * MILLISECOND);
    join_threads();
    assert(others_ran);
}

int main(int argc, char **argv)
{
    return RUN_CASES(argc, argv, CASE(mutex_types), CASE(mutex_ceilings), CASE(semaphores),
                     CASE(queue_orders), CASE(owned_semaphores), CASE(conditions),
                     CASE(read_write_locks), CASE(barriers), CASE(every_lock_excludes),
                     CASE(disabled_interrupts));
}
