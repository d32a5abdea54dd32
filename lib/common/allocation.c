#include "common/allocation.h"

typedef void demand_function(const struct ts_matrices *state, int i, int *demand);

static void append(struct sequence *sequence, int i)
{
    sequence->process[sequence->length++] = i;
}

void need_of(const struct ts_matrices *state, int i, int *need)
{
    vector_copy(need, state->maximum[i], state->types);
    vector_subtract(need, state->allocation[i], state->types);
}

static void request_of(const struct ts_matrices *state, int i, int *request)
{
    vector_copy(request, state->request[i], state->types);
}

void allocate(struct ts_matrices *state, int i, const int *amount)
{
    vector_subtract(state->available, amount, state->types);
    vector_add(state->allocation[i], amount, state->types);
}

void take_back(struct ts_matrices *state, int i, const int *amount)
{
    vector_add(state->available, amount, state->types);
    vector_subtract(state->allocation[i], amount, state->types);
}

bool is_within_maximum(const struct ts_matrices *state, int i, const int *request)
{
    int need[TS_TYPES_MAX];
    need_of(state, i, need);
    return vector_fits(request, need, state->types);
}

/* Prevention. */

bool is_in_order(const struct ts_matrices *state, int i, const int *request, const int *rank)
{
    for (int held = 0; held < state->types; held++)
        for (int wanted = 0; wanted < state->types; wanted++)
            if (state->allocation[i][held] > 0 && request[wanted] > 0 && rank[wanted] <= rank[held])
                return false;
    return true;
}

/*
 * The heart of both safety and detection. Find a process whose demand fits in Work, suppose that it
 * finishes, and add what it holds to Work. Work only grows, so no choice is ever regretted. The
 * scan goes on from the last one found, and ends when it has been all the way round for nothing.
 */
static void finish_all_that_can(const struct ts_matrices *state, demand_function *demand_of,
                                bool *finish, struct sequence *order, step_observer *observe)
{
    int work[TS_TYPES_MAX], demand[TS_TYPES_MAX];
    vector_copy(work, state->available, state->types);
    order->length = 0;

    for (int i = 0, passed = 0; passed < state->processes; i = (i + 1) % state->processes) {
        passed++;
        if (finish[i])
            continue;
        demand_of(state, i, demand);
        bool fits = vector_fits(demand, work, state->types);
        if (observe)
            observe(i, demand, work, fits);
        if (fits) {
            vector_add(work, state->allocation[i], state->types);
            finish[i] = true;
            append(order, i);
            passed = 0;
        }
    }
}

/* Avoidance assumes the worst: that every process asks for all that it still may. */

bool is_safe(const struct ts_matrices *state, struct sequence *order, step_observer *observe)
{
    bool finish[TS_CLIENTS_MAX] = {false};
    finish_all_that_can(state, need_of, finish, order, observe);
    return order->length == state->processes;
}

enum ts_decision banker_decide(struct ts_matrices *state, int i, const int *request,
                               struct sequence *order, step_observer *observe)
{
    if (!is_within_maximum(state, i, request))
        return TS_OVER_MAXIMUM;
    if (!vector_fits(request, state->available, state->types))
        return TS_TOO_FEW;

    allocate(state, i, request); /* only to see what would come of it */
    bool safe = is_safe(state, order, observe);
    take_back(state, i, request);
    return safe ? TS_GRANTED : TS_UNSAFE;
}

enum ts_decision claims_decide(struct ts_matrices *state, int i, const int *request,
                               struct sequence *cycle)
{
    if (!is_within_maximum(state, i, request))
        return TS_OVER_MAXIMUM;
    if (!vector_fits(request, state->available, state->types))
        return TS_TOO_FEW;

    allocate(state, i, request); /* its claim edges turn round, and become assignments */
    bool closed = find_cycle(state, i, true, cycle);
    take_back(state, i, request);
    return closed ? TS_CYCLE : TS_GRANTED;
}

int type_between(const struct ts_matrices *state, int i, int holder, bool claims)
{
    for (int type = 0; type < state->types; type++) {
        bool asks = claims ? state->maximum[i][type] > state->allocation[i][type]
                           : state->request[i][type] > 0;
        if (asks && state->allocation[holder][type] > 0)
            return type;
    }
    return -1;
}

/* A depth-first search, in which `cycle` is the path so far. */
bool find_cycle(const struct ts_matrices *state, int i, bool claims, struct sequence *cycle)
{
    bool visited[TS_CLIENTS_MAX] = {false};
    visited[i] = true;
    cycle->length = 0;
    append(cycle, i);

    while (cycle->length > 0) {
        int last = cycle->process[cycle->length - 1], next = 0;
        if (last != i && type_between(state, last, i, claims) >= 0)
            return true;
        while (next < state->processes &&
               (visited[next] || type_between(state, last, next, claims) < 0))
            next++;
        if (next < state->processes) {
            visited[next] = true;
            append(cycle, next);
        } else {
            cycle->length--;
        }
    }
    return false;
}

/* Detection assumes the best: that no process asks for more than it is asking for now. */

bool is_deadlocked(const struct ts_matrices *state, struct sequence *order,
                   struct sequence *deadlocked, step_observer *observe)
{
    bool finish[TS_CLIENTS_MAX] = {false};
    finish_all_that_can(state, request_of, finish, order, observe);

    deadlocked->length = 0;
    for (int i = 0; i < state->processes; i++)
        if (!finish[i] && vector_sum(state->allocation[i], state->types) > 0)
            append(deadlocked, i);
    return deadlocked->length > 0;
}

/* Recovery. */

int cost_of(const struct ts_matrices *state, const struct ts_client *clients, int i)
{
    int holds = vector_sum(state->allocation[i], state->types);
    int still_needs = vector_sum(state->maximum[i], state->types) - holds;
    int progress = holds > 0 ? COST_OF_PROGRESS * holds / (holds + still_needs) : 0;
    return COST_OF_PRIORITY * clients[i].priority + clients[i].time_used + progress +
           COST_OF_ROLLBACK * clients[i].rollbacks;
}

int cheapest(const struct ts_matrices *state, const struct ts_client *clients,
             const struct sequence *deadlocked)
{
    int victim = deadlocked->process[0];
    for (int place = 1; place < deadlocked->length; place++)
        if (cost_of(state, clients, deadlocked->process[place]) <= cost_of(state, clients, victim))
            victim = deadlocked->process[place];
    return victim;
}
