#include "support/stage.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>

#define PROCESSES_MAX 10

ts_pool_t pool;

static sem_t cue[PROCESSES_MAX], at_break[PROCESSES_MAX];
static process_function *functions[PROCESSES_MAX]; /* NULL for one that is not on the stage */
static pthread_t threads[PROCESSES_MAX];
static atomic_bool skips_breaks[PROCESSES_MAX];
static __thread int own_number;

int process_number(void)
{
    return own_number;
}

void take_a_break(void)
{
    if (skips_breaks[own_number])
        return;
    sem_post(&at_break[own_number]);
    sem_wait(&cue[own_number]);
}

static void *process(void *argument)
{
    own_number = (int)(intptr_t)argument;
    functions[own_number]();
    return NULL;
}

void start_process(process_function *function, int number)
{
    assert(number >= 0 && number < PROCESSES_MAX && !functions[number]);
    functions[number] = function;
    skips_breaks[number] = false;
    sem_init(&cue[number], 0, 0);
    sem_init(&at_break[number], 0, 0);

    pthread_attr_t attr;
    pthread_attr_init(&attr);
    ts_name_attr(&attr, "P%d", number);
    int error = pthread_create(&threads[number], &attr, process, (void *)(intptr_t)number);
    assert(!error);
    pthread_attr_destroy(&attr);
    wait_for_break(number);
}

void let_go(int number)
{
    sem_post(&cue[number]);
}

void wait_for_break(int number)
{
    sem_wait(&at_break[number]);
}

void run_to_break(int number)
{
    let_go(number);
    wait_for_break(number);
}

void run_until_waiting(int number)
{
    let_go(number);
    ts_pool_await(&pool, threads[number]);
}

static void set_free(int number)
{
    skips_breaks[number] = true;
    let_go(number);
}

static bool join(int number)
{
    void *value;
    pthread_join(threads[number], &value);
    functions[number] = NULL;
    return value != PTHREAD_CANCELED;
}

bool finish_process(int number)
{
    set_free(number);
    return join(number);
}

void finish_processes(void)
{
    for (int number = 0; number < PROCESSES_MAX; number++)
        if (functions[number])
            set_free(number);
    for (int number = 0; number < PROCESSES_MAX; number++)
        if (functions[number])
            printf("P%d %s\n", number, join(number) ? "has finished" : "was aborted");
}

struct ts_pool_state *look_at_pool(void)
{
    static struct ts_pool_state state;
    int error = ts_pool_query(&pool, &state);
    assert(!error);
    return &state;
}

int row_of(const struct ts_pool_state *state, int number)
{
    int row = 0;
    while (row < state->matrices.processes &&
           (pthread_t)state->clients[row].thread != threads[number])
        row++;
    assert(row < state->matrices.processes);
    return row;
}
