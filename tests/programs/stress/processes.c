/* How processes begin and end, and what they leave behind. */
#include "../ipc/check.h"
#include "../threads/cases.h"
#include "call.h"

static struct shared {
    pthread_mutex_t first, second;
    pthread_cond_t condition;
    sem_t sem;
    volatile long count;
} * shared;

static void share(int robust)
{
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    make_mutex(&shared->first, PTHREAD_MUTEX_DEFAULT, robust);
    make_mutex(&shared->second, PTHREAD_MUTEX_DEFAULT, robust);
    assert(pthread_cond_init(&shared->condition, NULL) == 0 && sem_init(&shared->sem, 1, 0) == 0);
}

static int status_of(pid_t child)
{
    int status;
    assert(waitpid(child, &status, 0) == child);
    return status;
}

static void exec_self(const char *word)
{
    execl("processes", "processes", "after-exec", word, NULL);
    abort();
}

static int after_exec(const char *word)
{
    if (strcmp(word, "alone") == 0)
        return ts_system_info().threads == 2 && ts_interrupts_enable() ? 7 : 1;
    if (strcmp(word, "descriptors") == 0)
        return write(10, "x", 1) == 1 && write(11, "x", 1) == -1 && errno == EBADF ? 0 : 1;
    return getpid() % 256;
}

static void *wait_on_semaphore(void *unused)
{
    sem_wait(&shared->sem);
    return unused;
}

static void *wait_on_mutex(void *unused)
{
    pthread_mutex_lock(&shared->first);
    return unused;
}

static void *wait_on_condition(void *unused)
{
    pthread_mutex_lock(&shared->second);
    pthread_cond_wait(&shared->condition, &shared->second);
    return unused;
}

static void *wait_on_pipe(void *unused)
{
    int ends[2];
    assert(pipe(ends) == 0);
    read(ends[0], &unused, 1);
    return unused;
}

static void *wait_on_clock(void *unused)
{
    sleep(1000);
    return unused;
}

static void *count_for_ever(void *without_interrupts)
{
    if (without_interrupts)
        ts_interrupts_disable();
    for (;;)
        shared->count++;
}

static void fork_copies_memory_and_only_the_caller(void)
{
    static int value = 1;
    share(PTHREAD_MUTEX_STALLED);
    pthread_t other = spawn_and_let_block(wait_on_semaphore, NULL);
    pid_t parent = getpid();
    succeeds(IN_CHILD(assert(value++ == 1 && getppid() == parent && getpid() != parent);
                      assert(pthread_join(other, NULL) == ESRCH); shared->count = 5));
    assert(value == 1 && shared->count == 5);
    sem_post(&shared->sem);
    result_of(other);
}

static void wait_tells_how_each_child_ended(void)
{
    FAILS(wait(NULL), ECHILD);
    pid_t slow = IN_CHILD(pause()), quick = IN_CHILD(exit(256 + 3));
    int status;
    assert(waitpid(slow, &status, WNOHANG) == 0);
    assert(wait(&status) == quick && WIFEXITED(status) && WEXITSTATUS(status) == 3);
    FAILS(waitpid(quick, NULL, 0), ECHILD);
    FAILS(waitpid(getpid(), NULL, 0), ECHILD);
    assert(kill(slow, 0) == 0 && kill(slow, SIGTERM) == 0 && kill(slow, SIGKILL) == 0);
    status = status_of(slow);
    assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
    FAILS(kill(slow, 0), ESRCH);
}

static void an_orphan_runs_on_and_leaves_nothing(void)
{
    share(PTHREAD_MUTEX_STALLED);
    succeeds(IN_CHILD(IN_CHILD(sem_wait(&shared->sem); shared->count = 1); IN_CHILD(); settle()));
    FAILS(wait(NULL), ECHILD);
    sem_post(&shared->sem);
    settle();
    assert(shared->count == 1 && ts_system_info().processes == 1);
}

static void duplicates_share_a_position_across_fork(void)
{
    int fd = open("file", O_RDWR | O_CREAT, 0600), copy = dup(fd);
    assert(copy == fd + 1 && write(fd, "a", 1) == 1 && close(fd) == 0 && dup(copy) == fd);
    succeeds(IN_CHILD(assert(write(copy, "b", 1) == 1 && close(copy) == 0)));
    assert(lseek(copy, 0, SEEK_CUR) == 2 && dup2(copy, copy) == copy);
    FAILS(dup2(99, copy), EBADF);
    FAILS(dup2(copy, DESCRIPTORS_MAX), EBADF);
    assert(close(copy) == 0 && close(fd) == 0 && unlink("file") == 0);
}

static void exec_keeps_the_id_and_the_descriptors(void)
{
    pid_t child = IN_CHILD(exec_self("id"));
    assert(WEXITSTATUS(status_of(child)) == child % 256);
    int ends[2];
    succeeds(IN_CHILD(assert(pipe2(ends, O_CLOEXEC) == 0 && dup(ends[0]) >= 0);
                      assert(dup2(ends[1], 10) == 10 && dup2(10, 11) == 11 &&
                             fcntl(11, F_SETFD, FD_CLOEXEC) == 0);
                      exec_self("descriptors")));
    FAILS(execl("absent", "absent", NULL), ENOENT);
}

static void block_in_every_way(void)
{
    void *(*waiters[])(void *) = {wait_on_semaphore, wait_on_mutex, wait_on_condition, wait_on_pipe,
                                  wait_on_clock};
    for (size_t i = 0; i < COUNT_OF(waiters); i++)
        spawn(waiters[i], NULL);
    settle();
}

static void *exec_alone(void *unused)
{
    exec_self("alone");
    return unused;
}

static void blocked_threads_leave_every_queue(void)
{
    share(PTHREAD_MUTEX_STALLED);
    pthread_mutex_lock(&shared->first);
    succeeds(IN_CHILD(block_in_every_way()));
    assert(WEXITSTATUS(
               status_of(IN_CHILD(block_in_every_way(); result_of(spawn(exec_alone, 0))))) == 7);
    pid_t child = IN_CHILD(block_in_every_way(); pause());
    settle();
    settle();
    assert(ts_waiters(&shared->sem, NULL, 0) == 1 && ts_waiters(&shared->first, NULL, 0) == 1);
    end(child);

    assert(ts_system_info().threads == 1 && ts_waiters(&shared->condition, NULL, 0) == 0);
    assert(sem_post(&shared->sem) == 0 && sem_trywait(&shared->sem) == 0);
    assert(pthread_mutex_unlock(&shared->first) == 0 && !is_locked(&shared->first));
    assert(!is_locked(&shared->second)); /* its waiter did not take it back on the way out */
}

static void start_counting(void *without_interrupts)
{
    spawn(count_for_ever, without_interrupts);
    while (shared->count == 0)
        usleep(10);
}

static void counting_has_stopped(void)
{
    shared->count = 0;
    usleep(1000);
    assert(shared->count == 0 && ts_system_info().threads == 1);
}

/* It needs two CPUs. */
static void threads_on_other_cpus_are_stopped(void)
{
    share(PTHREAD_MUTEX_STALLED);
    for (long without_interrupts = 0; without_interrupts <= 1; without_interrupts++) {
        succeeds(IN_CHILD(start_counting((void *)without_interrupts)));
        counting_has_stopped();
        pid_t child = IN_CHILD(start_counting((void *)without_interrupts); exec_self("alone"));
        assert(WEXITSTATUS(status_of(child)) == 7);
        counting_has_stopped();
        child = IN_CHILD(count_for_ever((void *)without_interrupts));
        while (shared->count == 0)
            usleep(10);
        end(child);
        counting_has_stopped();
    }
}

static void *sleep_and_count(void *microseconds)
{
    usleep((long)microseconds);
    shared->count = 1;
    return NULL;
}

/* It needs two CPUs. The one that spins has no timer of its own, and the sleeper's is idle. */
static void a_sleeper_wakes_beside_a_thread_that_never_traps(void)
{
    share(PTHREAD_MUTEX_STALLED);
    assert(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){1}) == 0);
    for (long round = 1; round < 50; round++) {
        shared->count = 0;
        pthread_t sleeper = spawn(sleep_and_count, (void *)(7 * round));
        if (round % 2)
            ts_interrupts_disable();
        while (shared->count == 0)
            continue;
        ts_interrupts_enable();
        result_of(sleeper);
    }
}

static void exec_turns_interrupts_on(void)
{
    share(PTHREAD_MUTEX_STALLED);
    pid_t child = IN_CHILD(ts_interrupts_disable(); sem_post(&shared->sem); exec_self("alone"));
    assert(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){1}) == 0);
    sem_wait(&shared->sem);
    assert(sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0}) == 0);
    assert(WEXITSTATUS(status_of(child)) == 7);
}

/* If the victim went back for the condition's mutex, that would close a cycle. */
static void a_kill_closes_no_deadlock(void)
{
    share(PTHREAD_MUTEX_ROBUST);
    pid_t victim = IN_CHILD(pthread_mutex_lock(&shared->first); wait_on_condition(NULL));
    settle();
    pid_t heir = IN_CHILD(pthread_mutex_lock(&shared->second);
                          assert(pthread_mutex_lock(&shared->first) == EOWNERDEAD));
    settle();
    end(victim);
    succeeds(heir);
}

static void an_untouched_shared_object_keeps_its_waiters(void)
{
    for (int busy = 0; busy <= 1; busy++) {
        uintptr_t sem = map_pages(0, 1, READ_WRITE | MAPPING_SHARED);
        pid_t child = IN_CHILD(assert(CALL(sem_wait, sem, WAIT_FOREVER) == 0));
        settle();
        assert(!busy || CALL(sync_destroy, sem) == -EBUSY);
        assert(CALL(sem_signal, sem) == 0);
        succeeds(child);
    }
}

static void *wait_urgently(void *lock)
{
    assert(pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){30}) == 0);
    return (void *)CALL(owned_wait, lock, WAIT_FOREVER, false);
}

static void *take_and_end(void *lock)
{
    return (void *)CALL(owned_wait, lock, WAIT_FOREVER, false);
}

static void a_broken_mutex_lends_nothing(void)
{
    static struct ts_object mutex = {.protocol = TS_PROTOCOL_INHERIT, .flags = TS_ROBUST};
    assert(result_of(spawn(take_and_end, &mutex)) == 0);
    assert(CALL(owned_wait, &mutex, WAIT_FOREVER, false) == -EOWNERDEAD);
    pthread_t waiter = spawn_and_let_block(wait_urgently, &mutex);
    assert(ts_effective_priority(pthread_self()) == 30);
    assert(CALL(owned_signal, &mutex) == 0 && ts_effective_priority(pthread_self()) == 0);
    assert(result_of(waiter) == -ENOTRECOVERABLE);
}

static void *fault_soon(void *unused)
{
    return *(void *volatile *)unused;
}

static void a_fault_that_is_asked_about(void)
{
    assert(WTERMSIG(status_of(IN_CHILD(result_of(spawn(fault_soon, NULL))))) == SIGSEGV);
    assert(WTERMSIG(status_of(IN_CHILD(abort()))) == SIGABRT);
}

static void a_fault_that_is_waited_for_only(void)
{
    IN_CHILD(fault_soon(NULL));
    wait(NULL);
}

static void a_fault_that_outlives_the_parent(void)
{
    IN_CHILD(settle(); fault_soon(NULL));
}

static void an_abort_is_asked_about_after_a_fault(void)
{
    pid_t first = IN_CHILD(abort());
    IN_CHILD(settle(); fault_soon(NULL));
    settle();
    settle();
    status_of(first);
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "after-exec") == 0)
        return after_exec(argv[2]);
    return RUN_CASES(
        argc, argv, CASE(fork_copies_memory_and_only_the_caller),
        CASE(wait_tells_how_each_child_ended), CASE(an_orphan_runs_on_and_leaves_nothing),
        CASE(duplicates_share_a_position_across_fork), CASE(exec_keeps_the_id_and_the_descriptors),
        CASE(blocked_threads_leave_every_queue), CASE(threads_on_other_cpus_are_stopped),
        CASE(a_sleeper_wakes_beside_a_thread_that_never_traps), CASE(exec_turns_interrupts_on),
        CASE(a_kill_closes_no_deadlock), CASE(an_untouched_shared_object_keeps_its_waiters),
        CASE(a_broken_mutex_lends_nothing), CASE(a_fault_that_is_asked_about),
        CASE(a_fault_that_is_waited_for_only), CASE(a_fault_that_outlives_the_parent),
        CASE(an_abort_is_asked_about_after_a_fault));
}
