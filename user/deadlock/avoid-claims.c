/*
 * avoid-claims: a free resource is withheld, because granting it would close a cycle of claims.
 *
 * P1 and P2 have both said that they may want R1 and R2, and P1 holds R1. If P2 had R2, each could
 * then ask for the other's. Look for the `deny` with `reason=cycle` while R2 is free.
 *
 * Verdict: ok
 */
#include <stdio.h>

#include "support/stage.h"
#include "support/worksheet.h"

static const struct ts_resource resources[] = {{"R1", 1}, {"R2", 1}};
static const int R1[2] = {1, 0}, R2[2] = {0, 1};

static void p1(void)
{
    ts_pool_declare(&pool, TS_VECTOR(1, 1));
    ts_pool_request(&pool, R1);
    take_a_break();
    ts_pool_request(&pool, R2);
}

static void p2(void)
{
    ts_pool_declare(&pool, TS_VECTOR(1, 1));
    take_a_break();
    ts_pool_request(&pool, R2);
    ts_pool_request(&pool, R1);
}

int main(void)
{
    ts_pool_init(&pool, TS_POLICY_CLAIMS, 2, resources);
    start_process(p1, 1);
    start_process(p2, 2);
    run_until_waiting(2);
    struct ts_pool_state *state = look_at_pool();
    show_graph(state);
    show_decision(state, row_of(state, 2));

    printf("If P2 had been given R2:\n");
    allocate(&state->matrices, row_of(state, 2), R2);
    vector_clear(state->matrices.request[row_of(state, 2)], 2);
    show_graph(state);
    finish_processes();
    return 0;
}
