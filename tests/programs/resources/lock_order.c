/* Locks taken in various orders, by one thread after another, so that no run deadlocks. */
#include <sys/wait.h>

#include "../threads/cases.h"
#include "random.h"

#define MANY 1000

static pthread_mutex_t a, b, c, g, h, many[MANY];
static pthread_rwlock_t r, s;

#define lock(mutex) assert(pthread_mutex_lock(&(mutex)) == 0)
#define unlock(mutex) assert(pthread_mutex_unlock(&(mutex)) == 0)
#define UNDER(mutex, ...) (lock(mutex), __VA_ARGS__, unlock(mutex))
#define TRYING(mutex, ...) (assert(!pthread_mutex_trylock(&(mutex))), __VA_ARGS__, unlock(mutex))
#define READING(rw, ...) (pthread_rwlock_rdlock(&(rw)), __VA_ARGS__, pthread_rwlock_unlock(&(rw)))
#define WRITING(rw, ...) (pthread_rwlock_wrlock(&(rw)), __VA_ARGS__, pthread_rwlock_unlock(&(rw)))
#define NOTHING ((void)0)
#define NEST(outer, inner) UNDER(outer, UNDER(inner, NOTHING))

static void fresh(void)
{
    pthread_mutex_t *all[] = {&a, &b, &c, &g, &h};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        pthread_mutex_destroy(all[i]);
        pthread_mutex_init(all[i], NULL);
    }
    pthread_rwlock_init(&r, NULL);
    pthread_rwlock_init(&s, NULL);
}

static void *forward(void *unused)
{
    lock(a); /* line: forward holds */
    lock(b); /* line: forward asks */
    unlock(b);
    unlock(a);
    return unused;
}

static void *backward(void *unused)
{
    lock(b); /* line: backward holds */
    lock(a); /* line: backward asks */
    unlock(a);
    unlock(b);
    return unused;
}

/* One warning each. */

static void opposite(void)
{
    for (int i = 0; i < 3; i++) {
        result_of(spawn(forward, NULL));
        result_of(spawn(backward, NULL));
    }
}

static void circle_of_three(void)
{
    NEST(a, b);
    NEST(b, c);
    NEST(c, a);
}

static void different_gates(void)
{
    UNDER(g, NEST(a, b));
    UNDER(h, NEST(b, a));
}

static void gate_left_out_once(void)
{
    UNDER(g, NEST(a, b));
    UNDER(g, NEST(b, a));
    NEST(a, b);
}

static void gate_only_read(void)
{
    READING(r, NEST(a, b));
    READING(r, NEST(b, a));
}

static void outer_lock_tried(void)
{
    TRYING(a, UNDER(b, NOTHING));
    NEST(b, a);
}

static void past_a_destroyed_lock(void)
{
    UNDER(a, NEST(b, c));
    pthread_mutex_destroy(&b);
    NEST(c, a);
}

static void reader_against_writer(void)
{
    READING(r, UNDER(a, NOTHING));
    UNDER(a, WRITING(r, NOTHING));
}

static void condition_takes_it_again(void)
{
    static pthread_cond_t never;
    UNDER(a, UNDER(b, pthread_cond_timedwait(&never, &a, after(MICROSECOND))));
}

static void nest_many(void)
{
    for (int i = 0; i < MANY; i++) {
        pthread_mutex_init(&many[i], NULL);
        lock(many[i]);
    }
    for (int i = 0; i < MANY; i++)
        unlock(many[i]);
}

static void deep_in_a_nest(void)
{
    nest_many();
    NEST(many[600], many[300]);
}

static void nest_reversed(void)
{
    nest_many();
    for (int i = MANY - 1; i >= 0; i--)
        lock(many[i]);
    for (int i = 0; i < MANY; i++)
        unlock(many[i]);
}

static void long_circle(void)
{
    memset(many, 0, sizeof many);
    for (int i = MANY - 2; i >= 0; i--)
        NEST(many[i], many[i + 1]);
    NEST(many[MANY - 1], many[0]);
}

static void transfers(bool in_order)
{
    unsigned seed = 1;
    memset(many, 0, sizeof many);
    for (int count = 0; count < 20 * MANY; count++) {
        int from = below(&seed, MANY), to = below(&seed, MANY);
        if (from < to || (from > to && !in_order))
            NEST(many[from], many[to]);
    }
}

static void one_line_many_pairs(void)
{
    transfers(false);
}

static void after_many_in_order(void)
{
    transfers(true);
    NEST(a, b);
    NEST(b, a);
}

/* No warning. */

static void same_order(void)
{
    UNDER(a, NEST(b, c));
    NEST(a, c);
    NEST(b, c);
}

static void common_gate(void)
{
    UNDER(g, NEST(a, b));
    UNDER(g, NEST(b, a));
}

static void either_gate_against_both(void)
{
    UNDER(g, NEST(a, b));
    UNDER(h, NEST(a, b));
    UNDER(g, UNDER(h, NEST(b, a)));
}

static void gate_on_two_of_three(void)
{
    UNDER(g, NEST(a, b));
    UNDER(g, NEST(b, c));
    NEST(c, a);
}

static void gate_read_and_written(void)
{
    READING(r, NEST(a, b));
    WRITING(r, NEST(b, a));
}

static void inner_lock_tried_or_timed(void)
{
    NEST(a, b);
    UNDER(b, TRYING(a, NOTHING));
    UNDER(b, assert(pthread_mutex_timedlock(&a, after(SECOND)) == 0), unlock(a));
}

static void readers_only(void)
{
    READING(r, READING(s, NOTHING));
    READING(s, READING(r, NOTHING));
    READING(r, UNDER(a, NOTHING));
    UNDER(a, READING(r, NOTHING));
}

static void recursion(void)
{
    make_mutex(&a, PTHREAD_MUTEX_RECURSIVE, PTHREAD_MUTEX_STALLED);
    UNDER(a, NEST(b, a));
}

static void plain_semaphores(void)
{
    sem_t pair[2];
    sem_init(&pair[0], 0, 1);
    sem_init(&pair[1], 0, 1);
    for (int first = 0; first < 2; first++) {
        sem_wait(&pair[first]);
        UNDER(a, sem_wait(&pair[1 - first]));
        sem_post(&pair[0]);
        sem_post(&pair[1]);
    }
}

static void library_locks(void)
{
    UNDER(a, flockfile(stdout), funlockfile(stdout), free(malloc(1)));
    flockfile(stdout);
    UNDER(a, NOTHING);
    funlockfile(stdout);
}

static void made_anew(void)
{
    NEST(a, b);
    pthread_mutex_destroy(&a);
    pthread_mutex_init(&a, NULL);
    NEST(b, a);
    b = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    NEST(a, b);
    NEST(b, c);
    memset(&b, 0, sizeof b); /* and not used again */
    NEST(c, a);
}

static void gate_made_anew(void)
{
    UNDER(g, NEST(a, b));
    pthread_mutex_init(&g, NULL);
    UNDER(g, NEST(b, a));
}

static void copies_after_a_fork(void)
{
    NEST(a, b);
    pid_t child = fork();
    if (child == 0)
        _exit((NEST(b, a), 0));
    assert(waitpid(child, NULL, 0) == child);
}

int main(int argc, char **argv)
{
    const struct test_case cases[] = {CASE(opposite),
                                      CASE(circle_of_three),
                                      CASE(different_gates),
                                      CASE(gate_left_out_once),
                                      CASE(gate_only_read),
                                      CASE(outer_lock_tried),
                                      CASE(past_a_destroyed_lock),
                                      CASE(reader_against_writer),
                                      CASE(condition_takes_it_again),
                                      CASE(deep_in_a_nest),
                                      CASE(nest_reversed),
                                      CASE(long_circle),
                                      CASE(one_line_many_pairs),
                                      CASE(after_many_in_order),
                                      CASE(same_order),
                                      CASE(common_gate),
                                      CASE(either_gate_against_both),
                                      CASE(gate_on_two_of_three),
                                      CASE(gate_read_and_written),
                                      CASE(inner_lock_tried_or_timed),
                                      CASE(readers_only),
                                      CASE(recursion),
                                      CASE(plain_semaphores),
                                      CASE(library_locks),
                                      CASE(made_anew),
                                      CASE(gate_made_anew),
                                      CASE(copies_after_a_fork),
                                      {0}};
    for (int i = 0; i < argc - 1; i++) {
        fresh();
        run_cases(2, argv + i, cases);
        fflush(stdout);
    }
    return 0;
}
