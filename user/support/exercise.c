#include "support/exercise.h"

#include <stdio.h>

#include "support/table.h"
#include "support/worksheet.h"

#define INPUT_MAX (256 * 1024)

/* A request that is granted stays granted, as it would with a real banker. */
static void work_out_requests(struct table *table)
{
    bool changed = false;
    for (int i = 0; i < table->request_count; i++) {
        const struct table_request *request = &table->requests[i];
        if (work_out_request(&table->state, request->process, request->amount) == TS_GRANTED) {
            allocate(&table->state.matrices, request->process, request->amount);
            changed = true;
        }
    }
    if (changed)
        show_matrices(&table->state);
}

int solve_exercise(enum ts_policy policy)
{
    static char input[INPUT_MAX + 1];
    static struct table table;
    size_t size = fread(input, 1, sizeof input, stdin);
    if (size > INPUT_MAX) {
        fprintf(stderr, "error: the input is over %d KiB, so it is no table\n", INPUT_MAX / 1024);
        return 2;
    }
    bool is_read = read_table(&table, policy, input, size);
    fputs(table.notes, stdout);
    if (!is_read) {
        fprintf(stderr, "error: %s\n", table.error);
        return 2;
    }

    show_matrices(&table.state);
    if (policy == TS_POLICY_BANKER) {
        work_out_safety(&table.state);
        work_out_requests(&table);
    } else {
        work_out_deadlock(&table.state);
    }
    return 0;
}
