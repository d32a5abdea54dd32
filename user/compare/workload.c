/*
 * workload: the guest's half of `turnstile compare`. A thread for each task does its bursts, and
 * notes when it had the CPU. Nothing is printed until the end, so watching costs next to nothing.
 *
 * On paper a burst can end at the very instant of an arrival or of a slice's end. Here it would
 * have a microsecond left, and wait a whole round for that. So a burst does its last moments, the
 * `grace`, with interrupts off, and ends just before a deadline that falls among them.
 *
 * Arguments, with times in nanoseconds: origin, grace, and for each task
 * "arrival,burst,priority,tickets,period,deadline,jobs". It needs one CPU and a counted clock.
 * Output, with times from the origin: "ran TASK JOB FROM TO" and "missed TASK JOB".
 */
#include <assert.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <turnstile.h>
#include <unistd.h>

#define TASKS_MAX 99
#define RUNS_MAX 50000
#define TOO_MANY_RUNS 4 /* an exit status */
#define TIME_TO_FINISH (2 * TS_MICROSECOND)

struct task {
    long long arrival, burst, period, deadline;
    int priority, tickets, jobs;
    int job;
    long long cpu_time_due; /* the reading of its CPU clock at which this job is done */
    long long done_at;      /* when that will be, if it is not preempted */
    struct run *run;
};

struct run {
    int task, job;
    long long from, to;
    bool missed;
};

static struct task tasks[TASKS_MAX];
static struct run runs[RUNS_MAX];
static int run_count, unfinished;
static long long origin, grace, stamp_at_zero;
static struct task *volatile latest; /* the last to have had the CPU */

static long long now(void)
{
    return (long long)__builtin_ia32_rdtsc() - stamp_at_zero;
}

static void begin_run(struct task *task)
{
    latest = task;
    int index = ts_fetch_and_add(&run_count, 1);
    if (index >= RUNS_MAX)
        exit(TOO_MANY_RUNS);
    long long time = now();
    task->run = &runs[index];
    *task->run = (struct run){(int)(task - tasks), task->job, time, time, false};
    task->done_at = time + task->cpu_time_due - ts_cpu_time(pthread_self());
}

/* Works until only `left` of the burst remains, or until the time `limit`. */
static void work(struct task *task, long long left, long long limit)
{
    for (;;) {
        long long time = now();
        if (latest != task) {
            begin_run(task);
            continue;
        }
        task->run->to = time;
        if (time + left >= task->done_at || time >= limit)
            return;
        __asm__ volatile(".rept 400; nop; .endr"); /* QEMU counts these without running them */
    }
}

static void do_job(struct task *task)
{
    long long deadline = origin + task->arrival + task->job * task->period + task->deadline;
    task->cpu_time_due += task->burst;
    begin_run(task);
    work(task, grace, INT64_MAX);
    ts_interrupts_disable();
    work(task, 0, task->deadline && now() < deadline ? deadline - TIME_TO_FINISH : INT64_MAX);
}

static void print_runs(void)
{
    for (const struct run *run = runs; run < runs + run_count; run++) {
        printf("ran %d %d %lld %lld\n", run->task, run->job, run->from - origin, run->to - origin);
        if (run->missed)
            printf("missed %d %d\n", run->task, run->job);
    }
}

static void await_arrival(const struct task *task)
{
    /* A nanosecond apart, those that arrive together do so in the table's order. */
    long long stagger = task - tasks, time = origin + task->arrival + stagger;
    struct timespec arrival = {(time_t)(time / TS_SECOND), (long)(time % TS_SECOND)};
    int error = task->deadline ? ts_periodic_start(time, task->period, task->deadline - stagger)
                               : clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &arrival, NULL);
    assert(error == 0);
}

static void *perform(void *argument)
{
    struct task *task = argument;
    ts_set_tickets(pthread_self(), task->tickets);
    task->cpu_time_due = ts_cpu_time(pthread_self()) + TS_MICROSECOND;
    await_arrival(task);
    for (; task->job < task->jobs - 1; task->job++) {
        do_job(task);
        task->run->missed = ts_periodic_wait() == ETIMEDOUT;
        ts_interrupts_enable();
    }
    do_job(task);
    task->run->missed = task->deadline && ts_periodic_stop() == ETIMEDOUT;
    if (--unfinished > 0)
        for (;;)
            sleep(1000); /* sooner done than an exit */
    ts_interrupts_enable();
    print_runs();
    exit(0);
}

static void start(struct task *task, const char *description)
{
    int fields =
        sscanf(description, "%lld,%lld,%d,%d,%lld,%lld,%d", &task->arrival, &task->burst,
               &task->priority, &task->tickets, &task->period, &task->deadline, &task->jobs);
    assert(fields == 7);
    pthread_t thread;
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attr, task->priority > 0 ? SCHED_RR : SCHED_OTHER);
    pthread_attr_setschedparam(&attr, &(struct sched_param){.sched_priority = task->priority});
    int error = pthread_create(&thread, &attr, perform, task);
    assert(error == 0);
}

int main(int argc, char **argv)
{
    unfinished = argc - 3;
    if (unfinished < 1 || unfinished > TASKS_MAX) {
        fprintf(stderr, "workload is run by `turnstile compare`\n");
        return 2;
    }
    origin = atoll(argv[1]);
    grace = atoll(argv[2]);
    memset(runs, 0, sizeof runs); /* takes its page faults now */
    stamp_at_zero = -ts_now();
    stamp_at_zero += (long long)__builtin_ia32_rdtsc();
    for (int i = 3; i < argc; i++)
        start(&tasks[i - 3], argv[i]);
    pthread_exit(NULL);
}
