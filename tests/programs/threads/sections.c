/* The critical-section markers. The cases in the second half end the run on purpose. */
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "cases.h"

#define THREADS 4
#define ROUNDS 150

static ts_section_t section;
static sem_t gate, step;

static void pass_through(ts_section_t *which)
{
    ts_section_enter(which);
    ts_section_leave(which);
}

/* The request comes before the interrupts go off, so threads are preempted near other markers. */
static void *without_interrupts(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        ts_section_request(&section);
        assert(ts_interrupts_disable());
        pass_through(&section);
        assert(!ts_interrupts_enable());
    }
    return unused;
}

static void disabled_interrupts_are_a_lock(void)
{
    ts_section_init(&section, TS_UNBOUNDED);
    start_threads(without_interrupts, THREADS);
    join_threads();
}

static void *through_the_gate(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        ts_section_request_blocking(&section);
        sem_wait(&gate);
        pass_through(&section);
        sem_post(&gate);
    }
    return unused;
}

static void a_fifo_semaphore_keeps_its_bound(void)
{
    ts_sem_init(&gate, 1, TS_ORDER_FIFO);
    ts_section_init(&section, THREADS - 1);
    start_threads(through_the_gate, THREADS);
    join_threads();
    assert(ts_section_most_overtakes(&section) > 0);
}

/* Nothing but the markers' own lock keeps these from spoiling each other's records. */
static void *sharing(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        ts_section_request(&section);
        ts_section_enter_shared(&section);
        ts_section_leave(&section);
    }
    return unused;
}

static void sharers_may_overlap(void)
{
    ts_section_init(&section, TS_UNBOUNDED);
    ts_section_enter_shared(&section);
    start_threads(sharing, THREADS);
    join_threads();
    ts_section_leave(&section);
    pass_through(&section);
}

static void *requester(void *withdraws)
{
    ts_section_request(&section);
    if (withdraws)
        ts_section_withdraw(&section);
    sem_post(&step);
    sem_wait(&gate);
    pass_through(&section);
    return NULL;
}

static void overtake(int times, int bound, bool withdraws)
{
    sem_init(&gate, 0, 0);
    sem_init(&step, 0, 0);
    assert(ts_section_init(&section, bound) == 0);
    start_thread(requester, withdraws);
    sem_wait(&step);
    for (int i = 0; i < times; i++)
        pass_through(&section);
    sem_post(&gate);
    join_threads();
}

static void overtakes_are_counted_exactly(void)
{
    assert(ts_section_init(&section, -2) == EINVAL);
    overtake(3, 3, false);
    assert(ts_section_most_overtakes(&section) == 3);
    overtake(50, TS_UNBOUNDED, false);
    assert(ts_section_most_overtakes(&section) == 50);
    overtake(5, 0, true);
    assert(ts_section_most_overtakes(&section) == 0);
}

static void *ends_on_the_way(void *inside)
{
    if (inside)
        ts_section_enter_shared(&section);
    else
        ts_section_request(&section);
    return NULL;
}

static void threads_that_have_ended_do_not_count(void)
{
    ts_section_init(&section, 0);
    for (int inside = 0; inside <= 1; inside++) {
        for (int i = 0; i < TS_SECTION_THREADS + 2; i++)
            result_of(spawn(ends_on_the_way, (void *)inside));
        pass_through(&section);
    }
}

static ts_section_t *in_shared_memory(void)
{
    ts_section_t *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert(shared != MAP_FAILED);
    return shared;
}

static void a_killed_process_does_not_count(void)
{
    ts_section_t *shared = in_shared_memory();
    for (int round = 0; round < 20; round++) {
        pid_t child = fork();
        while (child == 0) // NOLINT: until it is killed
            pass_through(shared);
        usleep(300 + round);
        kill(child, SIGKILL);
        assert(waitpid(child, NULL, 0) == child);
        pass_through(shared);
    }
}

static void *intruder(void *shared)
{
    if (shared)
        ts_section_enter_shared(&section);
    else
        ts_section_enter(&section); /* the second entry */
    return NULL;
}

static void two_inside(void)
{
    ts_section_enter(&section); /* the first entry */
    result_of(spawn(intruder, NULL));
}

static void sharer_joins_writer(void)
{
    ts_section_enter(&section);
    result_of(spawn(intruder, &section));
}

static void writer_joins_sharer(void)
{
    ts_section_enter_shared(&section);
    result_of(spawn(intruder, NULL));
}

static void two_processes_inside(void)
{
    ts_section_t *shared = in_shared_memory();
    ts_section_enter(shared);
    if (fork() == 0)
        ts_section_enter(shared);
    wait(NULL);
}

static void one_overtake_too_many(void)
{
    overtake(4, 3, false);
}

static void enter_twice(void)
{
    ts_section_enter(&section);
    ts_section_enter(&section);
}

static void request_inside(void)
{
    ts_section_enter(&section);
    ts_section_request(&section);
}

static void leave_outside(void)
{
    ts_section_leave(&section);
}

static void withdraw_unrequested(void)
{
    ts_section_withdraw(&section);
}

static void crowd(void)
{
    for (int i = 0; i <= TS_SECTION_THREADS; i++)
        start_thread(requester, false);
    join_threads();
}

int main(int argc, char **argv)
{
    return RUN_CASES(
        argc, argv, CASE(disabled_interrupts_are_a_lock), CASE(a_fifo_semaphore_keeps_its_bound),
        CASE(sharers_may_overlap), CASE(overtakes_are_counted_exactly),
        CASE(threads_that_have_ended_do_not_count), CASE(a_killed_process_does_not_count),
        CASE(two_inside), CASE(sharer_joins_writer), CASE(writer_joins_sharer),
        CASE(two_processes_inside), CASE(one_overtake_too_many), CASE(enter_twice),
        CASE(request_inside), CASE(leave_outside), CASE(withdraw_unrequested), CASE(crowd));
}
