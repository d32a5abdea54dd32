/*
 * bench: what each operation costs, in plain POSIX, so that Linux can run the same source.
 *
 * Under QEMU's -icount the time-stamp counter counts instructions. For each measurement this prints
 * "start WORD", and then "cost WORD INSTRUCTIONS OPERATIONS". Each argument is such a word.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <mqueue.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CROWD_MAX 2000
#define MESSAGE_SIZE 16
#define WARM_UP 20
#define BILLION 1000000000

enum priority {
    LOW = 10,
    MAIN = 20,
    HIGH = 30
};

static sem_t ping, pong, gate;
static pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER, inheriting;
static int to_child[2], to_parent[2];
static mqd_t requests, replies;
static volatile uint64_t posted_at, waited;

static void require(int ok, const char *what)
{
    if (!ok) {
        printf("failed %s: %s\n", what, strerror(errno));
        exit(1);
    }
}

static uint64_t now(void)
{
    return __builtin_ia32_rdtsc();
}

static void start(void *(*function)(void *), enum priority priority)
{
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 64 * 1024);
    pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
    pthread_attr_setschedparam(&attributes, &(struct sched_param){.sched_priority = priority});
    errno = pthread_create(&thread, &attributes, function, NULL);
    require(errno == 0, "pthread_create");
}

/* The other side of each operation, and the members of each crowd. None ever returns. */

static void *answer(void *unused)
{
    while (sem_wait(&ping) == 0)
        sem_post(&pong);
    return unused;
}

static void *contend(void *unused)
{
    while (sem_wait(&ping) == 0) {
        pthread_mutex_lock(&inheriting);
        pthread_mutex_unlock(&inheriting);
    }
    return unused;
}

static void *note_delay(void *unused)
{
    while (sem_wait(&ping) == 0)
        waited += now() - posted_at;
    return unused;
}

/* Asks to be woken at ever different moments, and notes how much later than at best it ran. */
static void *watch_lateness(void *unused)
{
    long long least = INT64_MAX, most = 0;
    for (struct timespec due, woken; clock_gettime(CLOCK_MONOTONIC, &due) == 0;) {
        due.tv_nsec += 20000 + rand() % 20000;
        due.tv_sec += due.tv_nsec / BILLION;
        due.tv_nsec %= BILLION;
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
        clock_gettime(CLOCK_MONOTONIC, &woken);
        long long late =
            (long long)(woken.tv_sec - due.tv_sec) * BILLION + woken.tv_nsec - due.tv_nsec;
        least = late < least ? late : least;
        most = late > most ? late : most;
        waited = most - least;
    }
    return unused;
}

static void *stay_waiting(void *unused)
{
    while (sem_wait(&gate) == 0)
        continue;
    return unused;
}

static void *stay_sleeping(void *unused)
{
    while (sleep(100000) == 0)
        continue;
    return unused;
}

static void *keep_yielding(void *unused)
{
    while (sched_yield() == 0)
        continue;
    return unused;
}

static void *do_nothing(void *unused)
{
    return unused;
}

/* One round of each operation. */

static void semaphore_round(void)
{
    sem_post(&ping);
    sem_wait(&pong);
}

static void timed_round(void)
{
    static struct timespec deadline;
    if (deadline.tv_sec == 0)
        deadline.tv_sec = time(NULL) + 1000; /* before any sleeper's, which is the dearest place */
    sem_post(&ping);
    sem_timedwait(&pong, &deadline);
}

static void inheritance_round(void)
{
    pthread_mutex_lock(&inheriting);
    sem_post(&ping);
    pthread_mutex_unlock(&inheriting);
}

static void pipe_round(void)
{
    char byte = 0;
    require(write(to_child[1], &byte, 1) == 1 && read(to_parent[0], &byte, 1) == 1, "pipe");
}

static void queue_round(void)
{
    char message[MESSAGE_SIZE] = "";
    require(mq_send(requests, message, sizeof message, 0) == 0 &&
                mq_receive(replies, message, sizeof message, NULL) == MESSAGE_SIZE,
            "message queue");
}

static void thread_round(void)
{
    pthread_t thread;
    require(pthread_create(&thread, NULL, do_nothing, NULL) == 0 && pthread_join(thread, NULL) == 0,
            "thread");
}

static void fork_round(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(0);
    require(child > 0 && waitpid(child, NULL, 0) == child, "fork");
}

static void mutex_round(void)
{
    pthread_mutex_lock(&plain);
    pthread_mutex_unlock(&plain);
}

static void wake_round(void)
{
    posted_at = now();
    sem_post(&ping);
}

/* Everything that keeps the kernel busy for long. */
static void mixed_round(void)
{
    static char page[4096];
    thread_round();
    fork_round();
    require(write(to_child[1], page, sizeof page) == sizeof page &&
                read(to_child[0], page, sizeof page) == sizeof page,
            "pipe");
}

static void gate_round(void)
{
    sem_post(&gate);
}

static void yield_round(void)
{
    sched_yield();
}

/* What has to be in place first. */

static void start_answering(void)
{
    start(answer, MAIN);
}

static void start_contending(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&inheriting, &attributes);
    start(contend, HIGH);
}

static void start_noting(void)
{
    start(note_delay, HIGH);
}

static void start_watching(void)
{
    require(pipe(to_child) == 0, "pipe");
    start(watch_lateness, HIGH);
}

static void start_pipe_echo(void)
{
    require(pipe(to_child) == 0 && pipe(to_parent) == 0, "pipe");
    if (fork() != 0)
        return;
    close(to_child[1]);
    for (char byte; read(to_child[0], &byte, 1) == 1 && write(to_parent[1], &byte, 1) == 1;)
        continue;
    _exit(0);
}

static mqd_t open_queue(const char *name)
{
    struct mq_attr attributes = {.mq_maxmsg = 4, .mq_msgsize = MESSAGE_SIZE};
    mqd_t queue = mq_open(name, O_CREAT | O_RDWR, 0600, &attributes);
    require(queue != (mqd_t)-1 && mq_unlink(name) == 0, "mq_open");
    return queue;
}

static void *echo_messages(void *unused)
{
    char message[MESSAGE_SIZE];
    while (mq_receive(requests, message, sizeof message, NULL) == MESSAGE_SIZE)
        mq_send(replies, message, sizeof message, 0);
    return unused;
}

static void start_queue_echo(void)
{
    requests = open_queue("/requests");
    replies = open_queue("/replies");
    start(echo_messages, MAIN);
}

static const struct measurement {
    const char *name;
    void (*round)(void);
    int rounds;
    void (*prepare)(void);
    void *(*crowd)(void *); /* with one, "NAME:N" asks for N threads that run this */
    enum priority crowd_priority;
} measurements[] = {
    {"semaphores", semaphore_round, 20000, start_answering, NULL, 0},
    {"inheritance", inheritance_round, 10000, start_contending, NULL, 0},
    {"pipes", pipe_round, 5000, start_pipe_echo, NULL, 0},
    {"queues", queue_round, 20000, start_queue_echo, NULL, 0},
    {"thread", thread_round, 2000, NULL, NULL, 0},
    {"fork", fork_round, 500, NULL, NULL, 0},
    {"mutex", mutex_round, 100000, NULL, NULL, 0},
    {"wake-up", wake_round, 10000, start_noting, NULL, 0},
    {"lateness", mixed_round, 1000, start_watching, NULL, 0},
    {"semaphores-ready", semaphore_round, 2000, start_answering, keep_yielding, LOW},
    {"semaphores-sleeping", semaphore_round, 2000, start_answering, stay_sleeping, HIGH},
    {"semaphores-waiting", semaphore_round, 20000, start_answering, stay_waiting, HIGH},
    {"timed-sleeping", timed_round, 2000, start_answering, stay_sleeping, HIGH},
    {"queue-waiting", gate_round, 4000, NULL, stay_waiting, HIGH},
    {"yield-ready", yield_round, 4, NULL, keep_yielding, MAIN},
    {"thread-waiting", thread_round, 200, NULL, stay_waiting, HIGH},
};

static void measure(const char *word, const struct measurement *measurement, int crowd, int rounds)
{
    struct sched_param priority = {.sched_priority = MAIN};
    require(sched_setscheduler(0, SCHED_FIFO, &priority) != -1, "sched_setscheduler");
    sem_init(&ping, 0, 0);
    sem_init(&pong, 0, 0);
    sem_init(&gate, 0, 0);
    for (int i = 0; i < crowd; i++)
        start(measurement->crowd, measurement->crowd_priority);
    if (measurement->prepare)
        measurement->prepare();
    for (int i = 0; i < WARM_UP && i < rounds; i++)
        measurement->round();

    printf("start %s\n", word);
    fflush(stdout);
    waited = 0;
    uint64_t began = now();
    for (int i = 0; i < rounds; i++)
        measurement->round();
    uint64_t spent = measurement->round == wake_round ? waited : now() - began;
    /* One yield of ours lets every member of the crowd yield once. */
    int operations = measurement->round == yield_round ? rounds * (crowd + 1) : rounds;
    uint64_t cost = measurement->round == mixed_round ? waited : spent / operations;
    printf("cost %s %llu %d\n", word, (unsigned long long)cost, operations);
    fflush(stdout);
}

/* A word is NAME, NAME:CROWD or NAME:CROWD:ROUNDS. Each gets a process, which takes its threads. */
static void measure_in_child(const char *word)
{
    char name[32] = "";
    int crowd = 0, rounds = 0, status;
    sscanf(word, "%31[^:]:%d:%d", name, &crowd, &rounds);
    const struct measurement *found = measurements;
    while (found < measurements + COUNT_OF(measurements) && strcmp(found->name, name) != 0)
        found++;
    errno = EINVAL;
    require(found < measurements + COUNT_OF(measurements) &&
                crowd <= (found->crowd ? CROWD_MAX : 0),
            word);
    pid_t child = fork();
    if (child == 0) {
        measure(word, found, crowd, rounds > 0 ? rounds : found->rounds);
        _exit(0);
    }
    require(child > 0 && waitpid(child, &status, 0) == child && status == 0, word);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        measure_in_child(argv[i]);
    puts("done");
    return 0;
}
