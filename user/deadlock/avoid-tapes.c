/*
 * avoid-tapes: safe and unsafe states, with twelve tape drives.
 *
 * Three drives are free, and there is an order in which all are sure to finish. With one more at P2
 * there would be none. Look for `safe=` on each `grant`, and for the `deny` with `reason=unsafe`.
 *
 * Verdict: ok
 */
#include "support/stage.h"
#include "support/worksheet.h"

static const int maximum[] = {10, 4, 9}, held[] = {5, 2, 2};

static void process(void)
{
    int me = process_number();
    ts_pool_declare(&pool, &maximum[me]);
    ts_pool_request(&pool, &held[me]);
    take_a_break();
    ts_pool_request(&pool, TS_VECTOR(1));
    ts_pool_request(&pool, TS_VECTOR(maximum[me] - held[me] - 1));
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_BANKER, 1, &(struct ts_resource){"drives", 12});
    for (int number = 0; number < 3; number++)
        start_process(process, number);
    show_matrices(look_at_pool());
    work_out_safety(look_at_pool());

    work_out_request(look_at_pool(), 2, TS_VECTOR(1));
    run_until_waiting(2);
    show_decision(look_at_pool(), 2);
    finish_processes();
    return 0;
}
