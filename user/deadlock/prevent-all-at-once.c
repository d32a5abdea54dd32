/*
 * prevent-all-at-once: removes hold and wait; a job asks for everything before it starts.
 *
 * A job copies from a drive to a file, sorts the file, and prints it. Look for its single
 * `request`, for P2 waiting with nothing in hand, and for the price: how long each resource was
 * held but idle.
 *
 * Verdict: ok
 */
#include <stdio.h>
#include <unistd.h>

#include "support/stage.h"
#include "support/timing.h"
#include "support/worksheet.h"

enum {
    DRIVE,
    DISK_FILE,
    PRINTER,
    TYPES
};

static const struct ts_resource resources[] = {{"drive", 1}, {"file", 1}, {"printer", 1}};

static const struct phase {
    int milliseconds;
    bool uses[TYPES];
} copy = {10, {[DRIVE] = true, [DISK_FILE] = true}}, sort = {30, {[DISK_FILE] = true}},
  print = {20, {[DISK_FILE] = true, [PRINTER] = true}};

/* In microseconds. Only the job that holds everything touches them. */
static long long held, idle[TYPES];

static void work(const struct phase *phase)
{
    long long start = now();
    usleep(phase->milliseconds * 1000);
    long long taken = now() - start;
    held += taken;
    for (int type = 0; type < TYPES; type++)
        idle[type] += phase->uses[type] ? 0 : taken;
}

static void job(void)
{
    take_a_break();
    ts_pool_request(&pool, TS_VECTOR(1, 1, 1));
    take_a_break();
    work(&copy);
    work(&sort);
    work(&print);
    ts_pool_leave(&pool);
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_ALL_AT_ONCE, TYPES, resources);
    printf("Asking for everything at once removes hold and wait.\n");
    start_process(job, 1);
    start_process(job, 2);
    run_to_break(1);
    run_until_waiting(2);
    show_matrices(look_at_pool());
    finish_processes();
    for (int type = 0; type < TYPES; type++)
        printf("the %s was held for %lld ms, and sat idle for %lld ms of that\n",
               resources[type].name, held / 1000, idle[type] / 1000);
    return 0;
}
