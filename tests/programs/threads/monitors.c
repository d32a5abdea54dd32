/* Hoare monitors. The cases in the second half end the run on purpose. */
#include <limits.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "cases.h"

#define WAITERS 6

static ts_monitor_t monitor, inner;
static ts_condition_t ready, never;
static sem_t queued;

/* The monitor guards these. */
static int stays;                    /* how often a thread has come in, by any way */
static int signalled_at, resumed_at; /* values of `stays` */
static int number_of[WAITERS], arrivals, resumed[WAITERS], resumptions;
static bool numbered;

static void prepare(void)
{
    ts_monitor_init(&monitor);
    ts_condition_init(&ready, &monitor);
    sem_init(&queued, 0, 0);
    arrivals = resumptions = 0;
}

static void *waiter(void *unused)
{
    ts_monitor_enter(&monitor);
    stays++;
    int me = arrivals++;
    sem_post(&queued);
    if (numbered)
        ts_condition_wait_numbered(&ready, number_of[me]);
    else
        ts_condition_wait(&ready);
    resumed_at = ++stays;
    assert(resumed_at == signalled_at + 1);
    resumed[resumptions++] = me;
    ts_monitor_leave(&monitor);
    return unused;
}

static void *newcomer(void *visits)
{
    for (int left = thread_number(visits); left > 0; left--) {
        ts_monitor_enter(&monitor);
        stays++;
        ts_monitor_leave(&monitor);
    }
    return NULL;
}

/* Resumes `count` waiters, one a stay, while newcomers press at the door. */
static void resume_all(int count, int newcomers, int visits)
{
    prepare();
    start_threads(waiter, count);
    for (int i = 0; i < count; i++)
        sem_wait(&queued);
    for (int i = 0; i < newcomers; i++)
        start_thread(newcomer, visits);
    for (int left = count; left > 0; left--) {
        ts_monitor_enter(&monitor);
        assert(ts_condition_waiters(&ready) == left);
        signalled_at = ++stays;
        ts_condition_signal(&ready);
        assert(resumed_at == signalled_at + 1 && stays == resumed_at);
        ts_monitor_leave(&monitor);
    }
    join_threads();
}

static void check_order(int count)
{
    assert(resumptions == count);
    for (int i = 1; i < count; i++) {
        int earlier = resumed[i - 1], later = resumed[i];
        if (numbered && number_of[earlier] != number_of[later])
            assert(number_of[earlier] < number_of[later]);
        else
            assert(earlier < later);
    }
}

static void woken_thread_runs_first_and_oldest_first(void)
{
    numbered = false;
    for (int round = 0; round < 20; round++) {
        resume_all(WAITERS, 3, WAITERS);
        check_order(WAITERS);
    }
}

static void smallest_number_resumes_first(void)
{
    static const int numbers[] = {INT_MIN, -1, 0, 7, 8, INT_MAX};
    numbered = true;
    for (int round = 0; round < 20; round++) {
        for (int i = 0; i < WAITERS; i++)
            number_of[i] = numbers[rand() % (sizeof numbers / sizeof *numbers)];
        resume_all(WAITERS, 2, WAITERS);
        check_order(WAITERS);
    }
}

/* Small enough to explore. */
static void two_waiters_and_a_newcomer(void)
{
    resume_all(2, 1, 1);
    check_order(2);
}

static void *relay(void *unused)
{
    ts_monitor_enter(&monitor);
    sem_post(&queued);
    ts_condition_wait(&ready);
    resumptions++;
    ts_condition_signal(&ready);
    assert(resumptions == WAITERS);
    ts_monitor_leave(&monitor);
    return unused;
}

static void signals_may_nest(void)
{
    prepare();
    start_threads(relay, WAITERS);
    for (int i = 0; i < WAITERS; i++)
        sem_wait(&queued);
    ts_monitor_enter(&monitor);
    ts_condition_signal(&ready);
    assert(resumptions == WAITERS);
    ts_monitor_leave(&monitor);
    join_threads();
}

static void renamed(void)
{
    prepare();
    ts_name(&monitor, "shop");
    ts_name(&ready, "chair");
    start_thread(waiter, 0);
    sem_wait(&queued);
    ts_monitor_enter(&monitor);
    assert(ts_waiters(&monitor, NULL, 0) == 0);
    signalled_at = ++stays;
    ts_condition_signal(&ready);
    ts_monitor_leave(&monitor);
    join_threads();
}

static void early_signal(void)
{
    prepare();
    ts_monitor_enter(&monitor);
    ts_condition_signal(&ready);
    ts_condition_wait(&ready);
}

static void *nester(void *unused)
{
    ts_monitor_enter(&monitor);
    sem_post(&queued);
    ts_condition_wait(&ready); /* where it is handed the monitor */
    ts_monitor_enter(&inner);
    ts_condition_wait(&never);
    return unused;
}

/* The monitor has been handed to the nester, which then waits in another. */
static void nested(void)
{
    prepare();
    ts_monitor_init(&inner);
    ts_condition_init(&never, &inner);
    start_thread(nester, 0);
    sem_wait(&queued);
    ts_monitor_enter(&monitor);
    start_thread(newcomer, 1);
    ts_condition_signal(&ready);
}

static void enter_twice(void)
{
    prepare();
    ts_monitor_enter(&monitor);
    ts_monitor_enter(&monitor);
}

static void leave_outside(void)
{
    prepare();
    ts_monitor_leave(&monitor);
}

static void wait_outside(void)
{
    prepare();
    ts_condition_wait(&ready);
}

static void signal_from_another_monitor(void)
{
    prepare();
    ts_monitor_init(&inner);
    ts_monitor_enter(&inner);
    ts_condition_signal(&ready);
}

static void no_monitor_init(void)
{
    ts_monitor_enter(&monitor);
}

static void no_condition_init(void)
{
    ts_condition_wait(&never);
}

static void signal_across_processes(void)
{
    struct {
        ts_monitor_t monitor;
        ts_condition_t ready;
    } *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    ts_monitor_init(&shared->monitor);
    ts_condition_init(&shared->ready, &shared->monitor);
    ts_monitor_enter(&shared->monitor);
    if (fork() != 0)
        ts_condition_wait(&shared->ready);
    ts_monitor_enter(&shared->monitor);
    ts_condition_signal(&shared->ready);
}

int main(int argc, char **argv)
{
    return RUN_CASES(argc, argv, CASE(woken_thread_runs_first_and_oldest_first),
                     CASE(smallest_number_resumes_first), CASE(two_waiters_and_a_newcomer),
                     CASE(signals_may_nest), CASE(renamed), CASE(early_signal), CASE(nested),
                     CASE(enter_twice), CASE(leave_outside), CASE(wait_outside),
                     CASE(signal_from_another_monitor), CASE(no_monitor_init),
                     CASE(no_condition_init), CASE(signal_across_processes));
}
