/*
 * prevent-share: removes mutual exclusion; nobody waits for what can be shared.
 *
 * Two jobs open two read-only files in opposite orders. A file that all may read at once is a type
 * with an instance for every job. Look for a `grant` after every `request`, and no `deny`. With
 * `exclusive` each file has one instance, and the same jobs deadlock.
 *
 * Arguments: shared or exclusive (shared).
 * Verdict: ok; deadlock with `exclusive`
 */
#include <stdio.h>

#include "support/arguments.h"
#include "support/stage.h"
#include "support/worksheet.h"

#define JOBS 2

static const int files[2][2] = {{1, 0}, {0, 1}};

static void job(void)
{
    int first = process_number() - 1;
    ts_pool_request(&pool, files[first]);
    take_a_break();
    ts_pool_request(&pool, files[1 - first]);
    take_a_break();
}

int main(int argc, char **argv)
{
    int exclusive = false;
    READ_ARGUMENTS(argc, argv, CHOICE(exclusive, "shared|exclusive"));
    int readers = exclusive ? 1 : JOBS;
    struct ts_resource resources[] = {{"grades", readers}, {"roster", readers}};
    ts_pool_init(&pool, TS_POLICY_NONE, 2, resources);
    if (!exclusive)
        printf("Sharing removes mutual exclusion.\n");

    start_process(job, 1);
    start_process(job, 2);
    let_go(1);
    let_go(2);
    wait_for_break(1);
    wait_for_break(2);
    show_graph(look_at_pool());
    finish_processes();
    return 0;
}
