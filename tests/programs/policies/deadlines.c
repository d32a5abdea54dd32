/* Periodic tasks and locks. Each task here is the more urgent by rm and edf alike. */
#include "../threads/cases.h"

#define UNIT (200 * MICROSECOND)

/* Released at `release`, it locks what it is given, works, unlocks and adds its letter to `order`.
 */
struct task {
    char letter;
    int release, period, work;
    pthread_mutex_t *outer, *inner;
    int patience; /* for `outer`, unless 0 */
};

static pthread_mutex_t a, b;
static long long origin;
static char order[16];

static void *perform(void *argument)
{
    const struct task *task = argument;
    assert(ts_periodic_start(origin + task->release * UNIT, task->period * UNIT, 0) == 0);
    bool has_outer =
        task->outer &&
        (task->patience ? pthread_mutex_timedlock(task->outer, after(task->patience * UNIT))
                        : pthread_mutex_lock(task->outer)) == 0;
    if (task->inner)
        pthread_mutex_lock(task->inner);
    compute(task->work * (int)(UNIT / MICROSECOND));
    order[strlen(order)] = task->letter;
    if (task->inner)
        pthread_mutex_unlock(task->inner);
    if (has_outer)
        pthread_mutex_unlock(task->outer);
    return NULL;
}

#define ENDS_IN_ORDER(protocol, expected, ...)                                                     \
    assert(strcmp(order_of(protocol, (struct task[]){__VA_ARGS__, {0}}), expected) == 0)

static const char *order_of(int protocol, struct task *tasks)
{
    pthread_t threads[8];
    int count = 0;
    memset(order, 0, sizeof order);
    init_mutex(&a, protocol, 1);
    init_mutex(&b, protocol, 1);
    origin = ts_now() + 10 * MILLISECOND;
    for (; tasks[count].letter; count++)
        threads[count] = spawn(perform, &tasks[count]);
    while (count > 0)
        result_of(threads[--count]);
    return order;
}

#define CHAIN                                                                                      \
    {'L', 0, 900, 6, &a}, {'M', 1, 700, 1, &b, &a}, {'H', 2, 100, 1, &b},                          \
    {                                                                                              \
        'X', 3, 400, 9                                                                             \
    }

static void urgency_passes_down_a_chain(void)
{
    ENDS_IN_ORDER(PTHREAD_PRIO_NONE, "XLMH", CHAIN);
    ENDS_IN_ORDER(PTHREAD_PRIO_INHERIT, "LMHX", CHAIN);
}

static void a_ceiling_keeps_every_task_out(void)
{
    ENDS_IN_ORDER(PTHREAD_PRIO_PROTECT, "LHXM", CHAIN);
}

static void the_most_urgent_waiter_is_served_first(void)
{
    ENDS_IN_ORDER(PTHREAD_PRIO_NONE, "LHXM", {'L', 0, 900, 6, &a}, {'M', 1, 700, 1, &a},
                  {'X', 2, 400, 1, &a}, {'H', 3, 100, 1, &a});
}

static void a_raised_waiter_moves_up_its_queue(void)
{
    ENDS_IN_ORDER(PTHREAD_PRIO_INHERIT, "LMHX", {'L', 0, 900, 6, &a}, {'M', 1, 700, 1, &b, &a},
                  {'X', 2, 400, 1, &a}, {'H', 3, 100, 1, &b});
}

static void a_timeout_ends_the_loan(void)
{
    ENDS_IN_ORDER(PTHREAD_PRIO_INHERIT, "HXL", {'L', 0, 900, 9, &a}, {'H', 1, 100, 1, &a, NULL, 3},
                  {'X', 2, 400, 1});
}

static void bad_timings_are_refused(void)
{
    assert(ts_periodic_wait() == EINVAL && ts_periodic_stop() == EINVAL);
    assert(ts_periodic_start(-1, SECOND, 0) == EINVAL && ts_periodic_start(0, -1, 1) == EINVAL);
    assert(ts_periodic_start(0, 0, 0) == EINVAL && ts_periodic_start(0, 99999, 0) == EINVAL);
    assert(ts_periodic_start(INT64_MAX, INT64_MAX, INT64_MAX) == EINVAL);
    assert(ts_periodic_start(0, 0, SECOND) == 0 && ts_periodic_wait() == EINVAL);
    assert(ts_periodic_stop() == 0);
}

/* Its first job takes 2.5 periods. */
static void overrun(void)
{
    assert(ts_periodic_start(10 * MILLISECOND, MILLISECOND, 0) == 0);
    compute(2500);
    assert(ts_periodic_wait() == ETIMEDOUT && ts_periodic_wait() == ETIMEDOUT);
    assert(ts_periodic_wait() == 0 && ts_now() >= 13 * MILLISECOND);
    ts_interrupts_disable();
    compute(1500);
    assert(ts_periodic_stop() == ETIMEDOUT);
    ts_interrupts_enable();
    usleep(5000);
}

static void *wait_for_good(void *never)
{
    ts_periodic_start(0, MILLISECOND, 0);
    sem_wait(never);
    return NULL;
}

static void stuck(void)
{
    static sem_t never;
    sem_init(&never, 0, 0);
    spawn(wait_for_good, &never);
    wait_for_good(&never);
}

/* Locks at random, with --check as the judge. It is often late, and is preempted everywhere. */
#define LOCKS 4
static pthread_mutex_t locks[LOCKS];
static int inside[LOCKS];

static void *jostle(void *argument)
{
    unsigned seed = (unsigned)thread_number(argument) + ts_system_info().seed * 100;
    if (thread_number(argument) % 4 == 3)
        set_priority(1);
    if (thread_number(argument) % 3 > 0)
        ts_periodic_start(0, (100 + rand_r(&seed) % 300) * MICROSECOND, 0);
    for (int round = 0; round < 12; round++) {
        int first = rand_r(&seed) % (LOCKS - 1), second = first + 1;
        ts_set_tickets(pthread_self(), 1 + rand_r(&seed) % 300);
        pthread_mutex_lock(&locks[first]);
        assert(inside[first]++ == 0);
        if (pthread_mutex_timedlock(&locks[second], after(rand_r(&seed) % 200000)) == 0) {
            usleep(rand_r(&seed) % 50);
            pthread_mutex_unlock(&locks[second]);
        }
        inside[first]--;
        pthread_mutex_unlock(&locks[first]);
        ts_periodic_wait();
    }
    return NULL;
}

static void jostling(void)
{
    for (int i = 0; i < LOCKS; i++)
        init_mutex(&locks[i], PTHREAD_PRIO_INHERIT, 0);
    start_threads(jostle, 9);
    join_threads();
}

int main(int argc, char **argv)
{
    return RUN_CASES(argc, argv, CASE(urgency_passes_down_a_chain),
                     CASE(a_ceiling_keeps_every_task_out),
                     CASE(the_most_urgent_waiter_is_served_first),
                     CASE(a_raised_waiter_moves_up_its_queue), CASE(a_timeout_ends_the_loan),
                     CASE(bad_timings_are_refused), CASE(overrun), CASE(stuck), CASE(jostling));
}
