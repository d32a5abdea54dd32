/* The resource manager's calls, with good arguments and bad. */
#include <signal.h>
#include <sys/wait.h>

#include "../threads/cases.h"
#include "c/internal.h"

static const struct ts_resource two[] = {{"A", 1}, {"B", 1}};
static const int A[2] = {1, 0}, B[2] = {0, 1}, BOTH[2] = {1, 1};
static ts_pool_t pool;
static struct ts_pool_state state;

static const struct ts_matrices *look(void)
{
    assert(ts_pool_query(&pool, &state) == 0);
    return &state.matrices;
}

static void open_pool(enum ts_policy policy)
{
    assert(ts_pool_init(&pool, policy, 2, two) == 0);
}

static void close_pool(void)
{
    assert(ts_pool_leave(&pool) == 0 && look()->processes == 0 && ts_pool_destroy(&pool) == 0);
}

static void *take(void *amount)
{
    return (void *)ts_pool_request(&pool, amount);
}

static pthread_t spawn_waiter(void *(*function)(void *), const int *amount)
{
    pthread_t thread = spawn(function, (void *)amount);
    assert(ts_pool_await(&pool, thread) == 0);
    return thread;
}

static void bad_descriptions(void)
{
    assert(ts_pool_init(&pool, TS_POLICY_COUNT, 2, two) == EINVAL);
    assert(ts_pool_init(&pool, -1, 2, two) == EINVAL);
    assert(ts_pool_init(&pool, 0, 0, two) == EINVAL && ts_pool_init(&pool, 0, -1, two) == EINVAL);
    assert(ts_pool_init(&pool, 0, TS_TYPES_MAX + 1, two) == EINVAL);
    assert(ts_pool_init(&pool, 0, 1, &(struct ts_resource){"A", 0}) == EINVAL);
    assert(ts_pool_init(&pool, 0, 1, &(struct ts_resource){"A", TS_INSTANCES_MAX + 1}) == EINVAL);
    assert(ts_pool_init(&pool, 0, 1, &(struct ts_resource){NULL, 1}) == EINVAL);
    assert(ts_pool_init(&pool, TS_POLICY_CLAIMS, 1, &(struct ts_resource){"A", 2}) == EINVAL);
    assert(system_call(NULL, SYS_pool_create, NULL) == -EFAULT);
}

static void bad_arguments(void)
{
    open_pool(TS_POLICY_NONE);
    assert(ts_pool_request(&pool, NULL) == EFAULT && ts_pool_query(&pool, NULL) == EFAULT);
    assert(ts_pool_request(&pool, TS_VECTOR(1, -1)) == EINVAL);
    assert(ts_pool_release(&pool, TS_VECTOR(-1)) == EINVAL && ts_pool_charge(&pool, -1) == EINVAL);
    assert(ts_pool_tryrequest(&pool, TS_VECTOR(INT32_MAX, INT32_MAX)) == EPERM);
    assert(ts_pool_charge(&pool, INT32_MAX) == 0 && ts_pool_charge(&pool, INT32_MAX) == 0);
    assert(look()->available[0] == 1 && state.clients[0].time_used == TS_TIME_MAX);
    assert(ts_pool_await(&pool, 99999) == ESRCH);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_destroy(&pool) == EBUSY);
    close_pool();
    for (pool.__id = -1; pool.__id <= TS_POOLS_MAX + 1; pool.__id++)
        assert(ts_pool_request(&pool, A) == EINVAL && ts_pool_destroy(&pool) == EINVAL &&
               ts_pool_leave(&pool) == EINVAL && ts_pool_await(&pool, 1) == EINVAL);
}

static void limits(void)
{
    ts_pool_t pools[TS_POOLS_MAX];
    pthread_t waiters[TS_CLIENTS_MAX - 1];
    for (int i = 0; i < TS_POOLS_MAX; i++)
        assert(ts_pool_init(&pools[i], 0, 2, two) == 0);
    assert(ts_pool_init(&pool, 0, 2, two) == ENOSPC);
    for (int i = 0; i < TS_POOLS_MAX; i++)
        assert(ts_pool_destroy(&pools[i]) == 0);

    open_pool(TS_POLICY_NONE);
    assert(ts_pool_request(&pool, A) == 0);
    for (int i = 0; i < TS_CLIENTS_MAX - 1; i++)
        waiters[i] = spawn_waiter(take, A);
    assert(result_of(spawn(take, (void *)B)) == ENOSPC);
    assert(ts_pool_release(&pool, A) == 0);
    for (int i = 0; i < TS_CLIENTS_MAX - 1; i++)
        assert(result_of(waiters[i]) == 0);
    close_pool();
}

static void rules_of_prevention(void)
{
    open_pool(TS_POLICY_ALL_AT_ONCE);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_tryrequest(&pool, B) == EPERM);
    assert(ts_pool_release(&pool, A) == 0 && ts_pool_tryrequest(&pool, B) == EPERM);
    assert(ts_pool_leave(&pool) == 0 && ts_pool_request(&pool, B) == 0);
    close_pool();

    open_pool(TS_POLICY_RELEASE_FIRST);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_tryrequest(&pool, B) == EPERM);
    assert(ts_pool_release(&pool, A) == 0 && ts_pool_request(&pool, B) == 0);
    close_pool();

    struct ts_resource pairs[] = {{"A", 2}, {"B", 2}};
    assert(ts_pool_init_ranked(&pool, 2, pairs, TS_VECTOR(9, 4)) == 0);
    assert(ts_pool_request(&pool, B) == 0 && ts_pool_tryrequest(&pool, B) == EPERM);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_release(&pool, B) == 0);
    assert(ts_pool_tryrequest(&pool, B) == EPERM);
    assert(ts_pool_release(&pool, A) == 0 && ts_pool_request(&pool, BOTH) == 0);
    close_pool();
}

static void *try_b(void *unused)
{
    (void)unused;
    assert(ts_pool_tryrequest(&pool, B) == EPERM && ts_pool_declare(&pool, BOTH) == 0);
    return (void *)ts_pool_tryrequest(&pool, B);
}

static void avoidance_needs_a_declaration(void)
{
    for (enum ts_policy policy = TS_POLICY_CLAIMS; policy <= TS_POLICY_BANKER; policy++) {
        open_pool(policy);
        assert(ts_pool_declare(&pool, BOTH) == 0 && ts_pool_request(&pool, A) == 0);
        assert(result_of(spawn(try_b, NULL)) == EBUSY && look()->available[1] == 1);
        close_pool();
    }
}

/* It holds B, and waits for A, which its parent must hold. */
static pid_t fork_rival(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(ts_pool_request(&pool, B) || ts_pool_request(&pool, A));
    assert(ts_pool_await(&pool, child) == 0);
    return child;
}

static int status_of(pid_t child)
{
    int status;
    assert(waitpid(child, &status, 0) == child);
    return status;
}

static void processes_return_what_they_held(void)
{
    open_pool(TS_POLICY_NONE);
    assert(ts_pool_request(&pool, A) == 0);
    pid_t child = fork_rival();
    assert(kill(child, SIGKILL) == 0);
    assert(ts_pool_request(&pool, B) == 0); /* a killed process is no part of a deadlock */
    assert(WTERMSIG(status_of(child)) == SIGKILL && ts_pool_release(&pool, B) == 0);

    child = fork_rival();
    assert(ts_pool_release(&pool, A) == 0 && ts_pool_request(&pool, BOTH) == 0);
    assert(status_of(child) == 0);
    close_pool();
}

static void an_aborted_process_is_killed(void)
{
    open_pool(TS_POLICY_ABORT_ONE);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_charge(&pool, 1) == 0);
    pid_t child = fork_rival();
    assert(ts_pool_request(&pool, B) == 0 && WTERMSIG(status_of(child)) == SIGKILL);
    close_pool();
}

static int cleanups;

static void clean_up(void *unused)
{
    (void)unused;
    cleanups++;
}

static void *rival(void *amount)
{
    void *result;
    pthread_cleanup_push(clean_up, NULL);
    assert(ts_pool_request(&pool, B) == 0);
    result = take(amount);
    pthread_cleanup_pop(0);
    return result;
}

static void an_aborted_thread_cleans_up(void)
{
    open_pool(TS_POLICY_ABORT_ONE);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_charge(&pool, 1) == 0);
    pthread_t victim = spawn_waiter(rival, A);
    assert(ts_pool_request(&pool, B) == 0);
    assert(result_of(victim) == (long)PTHREAD_CANCELED && cleanups == 1);
    close_pool();
}

static void a_rollback_restarts_after_a_release(void)
{
    open_pool(TS_POLICY_ROLLBACK);
    assert(ts_pool_request(&pool, A) == 0 && ts_pool_charge(&pool, 1) == 0);
    pthread_t victim = spawn_waiter(rival, A);
    assert(ts_pool_request(&pool, B) == 0 && look()->allocation[1][1] == 0);
    assert(state.clients[1].decision == TS_ROLLED_BACK && state.clients[1].rollbacks == 1);
    assert(ts_pool_release(&pool, B) == 0 && result_of(victim) == EDEADLK);
    close_pool();
}

/* These end the run. */

static void processes_deadlock(void)
{
    open_pool(TS_POLICY_NONE);
    ts_pool_request(&pool, A);
    fork_rival();
    if (fork() == 0)
        for (;;)
            usleep(1000);      /* so the run never comes to a standstill */
    ts_pool_request(&pool, B); /* closes it */
}

static void waits_for_one_that_joins_it(void)
{
    open_pool(TS_POLICY_ORDER);
    ts_pool_request(&pool, A);
    result_of(spawn(take, (void *)A));
}

static void releases_what_it_does_not_hold(void)
{
    open_pool(TS_POLICY_NONE);
    ts_pool_release(&pool, A);
}

static void asks_above_its_maximum(void)
{
    open_pool(TS_POLICY_BANKER);
    ts_pool_declare(&pool, A);
    ts_pool_request(&pool, BOTH);
}

static void declares_too_much(void)
{
    open_pool(TS_POLICY_BANKER);
    ts_pool_declare(&pool, TS_VECTOR(2));
}

static void declares_while_holding(void)
{
    open_pool(TS_POLICY_BANKER);
    ts_pool_declare(&pool, A);
    ts_pool_request(&pool, A);
    ts_pool_declare(&pool, BOTH);
}

int main(int argc, char **argv)
{
    return RUN_CASES(argc, argv, CASE(bad_descriptions), CASE(bad_arguments), CASE(limits),
                     CASE(rules_of_prevention), CASE(avoidance_needs_a_declaration),
                     CASE(processes_return_what_they_held), CASE(an_aborted_process_is_killed),
                     CASE(an_aborted_thread_cleans_up), CASE(a_rollback_restarts_after_a_release),
                     CASE(processes_deadlock), CASE(waits_for_one_that_joins_it),
                     CASE(releases_what_it_does_not_hold), CASE(asks_above_its_maximum),
                     CASE(declares_too_much), CASE(declares_while_holding));
}
