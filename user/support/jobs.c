#include "support/jobs.h"

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <turnstile.h>
#include <unistd.h>

#include "abi/process.h"
#include "abi/thread.h"
#include "c/internal.h"

#define BACKGROUND_JOBS_MAX 32

struct job {
    pid_t id; /* of its last program; 0 in a free entry */
    char name[TS_NAME_SIZE];
};

unsigned trace_level;
static struct job background[BACKGROUND_JOBS_MAX];

static void set_tracing(unsigned level)
{
    system_call(NULL, SYS_trace_level, level);
}

bool become_supervisor(void)
{
    if (system_call(NULL, SYS_job_wait, 0, NULL, WAIT_NO_HANG) == -EPERM)
        return false;
    trace_level = ts_system_info().tracing;
    set_tracing(0);
    /* The prompt must answer even while an urgent program computes in the background. */
    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){PRIORITY_MAX});
    return true;
}

static void move_descriptor(int from, int to)
{
    dup2(from, to);
    close(from);
}

static void redirect(int fd, const char *path, int flags)
{
    if (!path)
        return;
    int opened = open(path, flags, 0666);
    if (opened < 0)
        err(1, "%s", path);
    move_descriptor(opened, fd);
}

static _Noreturn void become(const struct stage *stage)
{
    redirect(STDIN_FILENO, stage->input, O_RDONLY);
    redirect(STDOUT_FILENO, stage->output,
             O_WRONLY | O_CREAT | (stage->appends ? O_APPEND : O_TRUNC));
    execv(stage->words[0], stage->words);
    err(1, "%s", stage->words[0]);
}

/* Forks twice, so that the caller is left with no child that its next program could wait for. */
static bool fork_orphan(void)
{
    int status;
    pid_t middle = fork(), orphan = middle == 0 ? fork() : 0;
    if (middle < 0 || orphan < 0)
        err(1, "fork");
    if (middle == 0 && orphan == 0)
        return true;
    if (middle == 0)
        _exit(0);
    if (waitpid(middle, &status, 0) < 0 || status != 0)
        exit(1);
    return false;
}

/* Makes the caller's input a new pipe, which `stage` writes to. With NULL, it is empty. */
static void read_from(const struct stage *stage)
{
    int pipeline[2]; /* the trace shows this name */
    if (pipe(pipeline) < 0)
        err(1, "pipe");
    if (stage && fork_orphan()) {
        close(pipeline[0]);
        move_descriptor(pipeline[1], STDOUT_FILENO);
        become(stage);
    }
    close(pipeline[1]);
    move_descriptor(pipeline[0], STDIN_FILENO);
}

/* The job's first process becomes the last program, whose status is then the job's. */
static _Noreturn void lead(const struct pipeline *pipeline)
{
    sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){PRIORITY_MIN});
    if (pipeline->in_background)
        read_from(NULL);
    else
        set_tracing(trace_level);
    const struct stage *stage = pipeline->stages;
    for (; stage < pipeline->stages + pipeline->stage_count - 1; stage++)
        read_from(stage);
    become(stage);
}

static void print_verdict(const struct job *job, const struct job_result *result)
{
#define VERDICT_WORD(constant, word) #word,
    static const char *const words[] = {VERDICTS(VERDICT_WORD)};
    char details[TS_NAME_SIZE] = "";
    if (result->verdict == VERDICT_EXIT && WIFEXITED(result->status))
        sprintf(details, " status=%d", WEXITSTATUS(result->status));
    else if (result->verdict == VERDICT_EXIT)
        sprintf(details, " signal=%d", WTERMSIG(result->status));
    printf("[%d] %s: %s%s\n", job->id, job->name, words[result->verdict], details);
}

/* Returns whether the job has ended. The trace is off again by then, so that a prompt is no `say`.
 */
static bool await(const struct job *job, int options, struct job_result *result)
{
    int id = system_call(CALL_SITE, SYS_job_wait, job->id, result, options);
    set_tracing(0);
    return id > 0;
}

static struct job *free_entry(void)
{
    for (struct job *job = background; job < background + BACKGROUND_JOBS_MAX; job++)
        if (job->id == 0)
            return job;
    return NULL;
}

void run_job(const struct pipeline *pipeline)
{
    struct job foreground, *job = pipeline->in_background ? free_entry() : &foreground;
    if (!job) {
        warnx("at most %d jobs can run in the background", BACKGROUND_JOBS_MAX);
        return;
    }
    int id = posix_result(system_call(NULL, SYS_job_fork));
    if (id == 0)
        lead(pipeline);
    if (id < 0) {
        warn("cannot start a job");
        return;
    }
    job->id = id;
    strlcpy(job->name, pipeline->stages[0].words[0], sizeof job->name);
    if (pipeline->stage_count > 1)
        strlcat(job->name, " | ...", sizeof job->name);

    struct job_result result = {0};
    if (pipeline->in_background)
        printf("[%d] %s\n", job->id, job->name);
    else if (await(job, 0, &result) && result.verdict != VERDICT_OK)
        print_verdict(job, &result);
}

void collect_jobs(bool patiently)
{
    for (struct job *job = background; job < background + BACKGROUND_JOBS_MAX; job++) {
        struct job_result result = {0};
        if (job->id != 0 && patiently)
            set_tracing(trace_level);
        if (job->id != 0 && await(job, patiently ? 0 : WAIT_NO_HANG, &result)) {
            print_verdict(job, &result);
            job->id = 0;
        }
    }
}
