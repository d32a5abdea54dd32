/*
 * prevent-order: removes circular wait; resources are asked for in rising order of rank.
 *
 * The tape has rank 1, the disk 5 and the printer 12. A job may ask only for what ranks above all
 * that it holds, so it asks for both disks at once. Look for every waiter wanting something higher
 * than it has. With `wrong`, P2 asks for the tape while it holds the disks: look for the `deny`.
 *
 * Arguments: right or wrong (right).
 * Verdict: ok; misuse with `wrong`
 */
#include <stdio.h>

#include "support/arguments.h"
#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"tape", 1}, {"disk", 2}, {"printer", 1}};
static const int ranks[] = {1, 5, 12};
static const int tape[3] = {1, 0, 0}, disks[3] = {0, 2, 0}, printer[3] = {0, 0, 1};
static int wrong;

static void p1(void)
{
    ts_pool_request(&pool, tape);
    take_a_break();
    ts_pool_request(&pool, disks);
    ts_pool_request(&pool, printer);
}

static void p2(void)
{
    ts_pool_request(&pool, disks);
    take_a_break();
    ts_pool_request(&pool, wrong ? tape : printer);
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, CHOICE(wrong, "right|wrong"));
    ts_pool_init_ranked(&pool, 3, resources, ranks);
    printf("A rising order of requests removes circular wait.\n");
    const struct ts_pool_description *description = &look_at_pool()->description;
    for (int type = 0; type < description->types; type++)
        printf("the %s has rank %d\n", description->type_name[type], description->rank[type]);

    start_process(p1, 1);
    start_process(p2, 2);
    run_until_waiting(1);
    show_graph(look_at_pool());
    finish_processes();
    return 0;
}
