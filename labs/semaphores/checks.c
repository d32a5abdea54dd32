/* Waiters are named by letters, and note them when their waits succeed. */
#include <signal.h>
#include <sys/wait.h>

#include "support/check.h"

#define TOP 99
#define RALLY 200

static sem_t sem, other;

static void expect_units(int wanted, const char *when)
{
    int units = 0;
    while (units <= wanted + 5 && sem_trywait(&sem) == 0)
        units++;
    EXPECT(units == wanted, "%s, the semaphore gave out %d units, not %d", when, units, wanted);
    EXPECT(errno == EAGAIN, "a try that found no unit gave: %s", strerror(errno));
}

static void counting(void)
{
    sem_init(&sem, 0, 3);
    expect_units(3, "starting at 3");
    sem_post(&sem);
    sem_post(&sem);
    expect_units(2, "after a failed try and two signals");
    sem_destroy(&sem);

    ts_sem_init_binary(&sem, 0, TS_ORDER_FIFO);
    EXPECT(sem_post(&sem) == 0, "a signal below the limit failed");
    EXPECT(sem_post(&sem) != 0 && errno == EOVERFLOW, "a signal at the limit gave no EOVERFLOW");
    expect_units(1, "after a signal at its limit of 1");
}

static void *waiter(void *letter)
{
    EXPECT(sem_wait(&sem) == 0, "a wait failed: %s", strerror(errno));
    note((char)thread_number(letter));
    return NULL;
}

static pthread_t queue_up(void *(*function)(void *), char letter, int priority)
{
    pthread_t thread = start_letter(function, letter, priority);
    settle();
    EXPECT(ts_is_blocked(thread) == 1, "thread %c did not block, with no unit to take", letter);
    return thread;
}

static void begin(enum ts_order order)
{
    set_priority(TOP);
    forget_notes();
    sem_destroy(&sem);
    ts_sem_init(&sem, 0, order);
}

/* Signals once for each letter that is wanted. */
static void release(const char *wanted, const char *what)
{
    for (size_t i = 0; i < strlen(wanted); i++) {
        sem_post(&sem);
        expect_units(0, "just after a signal that a waiter should have had");
        settle();
        EXPECT(strlen(notes()) == i + 1, "%zu signals woke %zu waiters", i + 1, strlen(notes()));
    }
    EXPECT_NOTES(wanted, what);
    join_threads();
    sem_post(&sem);
    expect_units(1, "after one more signal than there were waiters");
}

static void blocking(void)
{
    begin(TS_ORDER_FIFO);
    queue_up(waiter, 'a', 10);
    queue_up(waiter, 'b', 10);
    release("ab", "two equals wait");
}

static pthread_t waiters[5];

static void queue_up_five(enum ts_order order)
{
    static const int priorities[] = {20, 30, 10, 30, 20};
    begin(order);
    for (int i = 0; i < COUNT_OF(waiters); i++)
        waiters[i] = queue_up(waiter, (char)('a' + i), priorities[i]);
}

static void order(void)
{
    queue_up_five(TS_ORDER_FIFO);
    release("abcde", "a to e wait in a FIFO queue");
    queue_up_five(TS_ORDER_LIFO);
    release("edcba", "a to e wait in a LIFO queue");
    queue_up_five(TS_ORDER_PRIORITY);
    release("bdaec", "a to e wait with priorities 20, 30, 10, 30, 20");
}

static pthread_mutex_t lock;

static void *wait_holding_lock(void *letter)
{
    pthread_mutex_lock(&lock);
    waiter(letter);
    pthread_mutex_unlock(&lock);
    return NULL;
}

static void *want_lock(void *letter)
{
    (void)letter;
    pthread_mutex_lock(&lock);
    pthread_mutex_unlock(&lock);
    return NULL;
}

static void reorder(void)
{
    queue_up_five(TS_ORDER_PRIORITY);
    pthread_setschedprio(waiters[2], 30);
    release("bcdae", "a to e wait with priorities 20, 30, 10, 30, 20, and then c rises to 30");
    queue_up_five(TS_ORDER_PRIORITY);
    pthread_setschedprio(waiters[1], 20);
    release("dabec", "a to e wait with priorities 20, 30, 10, 30, 20, and then b falls to 20");
    queue_up_five(TS_ORDER_FIFO);
    pthread_setschedprio(waiters[2], 40);
    release("abcde", "a to e wait in a FIFO queue, and then c rises");

    begin(TS_ORDER_PRIORITY);
    init_mutex(&lock, PTHREAD_PRIO_INHERIT, 0);
    queue_up(waiter, 'a', 20);
    queue_up(wait_holding_lock, 'b', 10);
    queue_up(want_lock, 'H', 30);
    release("ba", "a waits with priority 20 and b with 10, and then b inherits 30");
}

static void *give_up(void *letter)
{
    long long deadline = now() + 20 * MILLISECOND;
    EXPECT(sem_timedwait(&sem, at(deadline)) != 0, "a wait succeeded with no signal");
    EXPECT(errno == ETIMEDOUT, "thread %c: %s", thread_number(letter), strerror(errno));
    EXPECT(now() >= deadline, "a wait timed out early");
    return NULL;
}

static void *wait_twice(void *letter)
{
    EXPECT(sem_timedwait(&sem, at(now() + 20 * MILLISECOND)) == 0, "a signalled wait failed");
    return waiter(letter);
}

static void timeouts(void)
{
    begin(TS_ORDER_FIFO);
    queue_up(waiter, 'a', 10);
    queue_up(give_up, 'b', 10);
    queue_up(waiter, 'c', 10);
    usleep(30 * MILLISECOND);
    release("ac", "a, b and c wait, and b times out");

    begin(TS_ORDER_FIFO);
    queue_up(wait_twice, 'a', 10);
    sem_post(&sem);
    usleep(30 * MILLISECOND);
    release("a", "a is signalled in a timed wait, and then waits with no deadline");

    /* The signal comes when the waiter has timed out, but has not yet run. */
    begin(TS_ORDER_FIFO);
    queue_up(give_up, 'a', 10);
    compute(16 * MILLISECOND);
    sem_post(&sem);
    expect_units(1, "after a signal that came too late for its waiter");
    join_threads();
}

static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;

static void *await_broadcast(void *letter)
{
    pthread_mutex_lock(&lock);
    pthread_cond_wait(&condition, &lock);
    note((char)thread_number(letter));
    pthread_mutex_unlock(&lock);
    return NULL;
}

static void interruptions(void)
{
    begin(TS_ORDER_FIFO);
    for (int i = 0; i < 3; i++)
        queue_up(await_broadcast, (char)('a' + i), 10);
    pthread_cond_broadcast(&condition);
    settle();
    EXPECT_NOTES("abc", "a, b and c wait for a broadcast");
    join_threads();

    begin(TS_ORDER_FIFO);
    pthread_t cancelled = queue_up(waiter, 'a', 10);
    queue_up(waiter, 'b', 10);
    pthread_cancel(cancelled);
    release("b", "a and b wait, and a is cancelled");

    int status = 0;
    pid_t child = fork();
    if (child == 0)
        waiter(NULL);
    settle();
    kill(child, SIGKILL);
    settle();
    EXPECT(waitpid(child, &status, WNOHANG) == child, "a waiter that was killed went on waiting");

    ts_kernel_compute(0); /* goes on in kernel_checks.c */
}

static int caught;

static void *return_ball(void *argument)
{
    unsigned state = thread_number(argument);
    for (int round = 0; round < RALLY; round++) {
        sem_wait(&other);
        burn((int)draw(&state, 600));
        sem_post(&sem);
    }
    return NULL;
}

static void *catch_ball(void *argument)
{
    unsigned state = thread_number(argument);
    for (int round = 0; round < RALLY; round++) {
        sem_post(&other);
        burn((int)draw(&state, 600));
        if (sem_timedwait(&sem, at(now() + draw(&state, 8))) == 0 || sem_wait(&sem) == 0)
            ts_fetch_and_add(&caught, 1);
    }
    return NULL;
}

static void races(void)
{
    sem_init(&sem, 0, 0);
    sem_init(&other, 0, 0);
    for (int pair = 0; pair < 2; pair++) {
        start_thread(return_ball, 2 * pair);
        start_thread(catch_ball, 2 * pair + 1);
    }
    join_threads();
    EXPECT(caught == 2 * RALLY, "%d signals let %d waits through", 2 * RALLY, caught);
    expect_units(0, "after as many waits as signals");
}

const struct check checks[] = {
    {"counting", counting}, {"blocking", blocking}, {"order", order},
    {"reorder", reorder},   {"timeouts", timeouts}, {"interruptions", interruptions},
    {"races", races},       {"storm", storm},       {0},
};
