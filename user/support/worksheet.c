#include "support/worksheet.h"

#include <stdio.h>
#include <string.h>

#define GAP "   "

/* The state that is being printed. */
static const struct ts_pool_state *shown;

static int larger(int a, int b)
{
    return a > b ? a : b;
}

/* A thread's name ends in its id, which a course's tables do without. */
static int name_length(int i)
{
    return (int)strcspn(shown->clients[i].name, "#");
}

static void print_name(const char *before, int i)
{
    printf("%s%.*s", before, name_length(i), shown->clients[i].name);
}

static void print_vector(const char *before, const int *vector)
{
    for (int type = 0; type < shown->matrices.types; type++)
        printf("%s%d", type == 0 ? before : " ", vector[type]);
}

static void print_sequence(const char *before, const struct sequence *sequence)
{
    for (int place = 0; place < sequence->length; place++)
        print_name(place == 0 ? before : " ", sequence->process[place]);
    printf("\n");
}

/* Matrices. */

static int column_width(int type)
{
    return larger(strlen(shown->description.type_name[type]),
                  snprintf(NULL, 0, "%d", shown->description.total[type]));
}

static int block_width(void)
{
    int width = -1;
    for (int type = 0; type < shown->matrices.types; type++)
        width += column_width(type) + 1;
    return width;
}

/* Prints one matrix's part of a line: a vector, or with NULL the types' names. */
static void print_block(const char *title, const int *vector, bool is_last)
{
    printf(GAP);
    for (int type = 0; type < shown->matrices.types; type++) {
        const char *space = type == 0 ? "" : " ";
        if (vector)
            printf("%s%*d", space, column_width(type), vector[type]);
        else
            printf("%s%*s", space, column_width(type), shown->description.type_name[type]);
    }
    if (is_last)
        printf("\n");
    else
        printf("%*s", larger(strlen(title) - block_width(), 0), "");
}

static bool avoids(void)
{
    enum ts_policy policy = shown->description.policy;
    return policy == TS_POLICY_BANKER || policy == TS_POLICY_CLAIMS;
}

void show_matrices(const struct ts_pool_state *state)
{
    const struct ts_matrices *matrices = &state->matrices;
    shown = state;
    const char *titles[] = {"Allocation", avoids() ? "Maximum" : "Request", "Need"};
    int last = avoids() ? 2 : 1, margin = 0;
    for (int i = 0; i < matrices->processes; i++)
        margin = larger(margin, name_length(i));

    printf("%*s", margin, "");
    for (int block = 0; block < last; block++)
        printf(GAP "%-*s", block_width(), titles[block]);
    printf(GAP "%s\n%*s", titles[last], margin, "");
    for (int block = 0; block <= last; block++)
        print_block(titles[block], NULL, block == last);
    for (int i = 0; i < matrices->processes; i++) {
        int need[TS_TYPES_MAX];
        need_of(matrices, i, need);
        const int *blocks[] = {matrices->allocation[i],
                               avoids() ? matrices->maximum[i] : matrices->request[i], need};
        printf("%-*.*s", margin, name_length(i), state->clients[i].name);
        for (int block = 0; block <= last; block++)
            print_block(titles[block], blocks[block], block == last);
    }
    print_vector("Total ", state->description.total);
    print_vector("\nAvailable ", matrices->available);
    printf("\n");
}

/* The graph. */

static void print_edges(int i, int type)
{
    const struct ts_matrices *matrices = &shown->matrices;
    const char *resource = shown->description.type_name[type];
    for (int instance = 0; instance < matrices->allocation[i][type]; instance++) {
        printf("  %s", resource);
        print_name(" -> ", i);
        printf(GAP "assignment\n");
    }
    bool claims = avoids() && matrices->maximum[i][type] > matrices->allocation[i][type];
    if (matrices->request[i][type] > 0 || claims) {
        print_name("  ", i);
        printf(" -> %s" GAP "%s\n", resource, matrices->request[i][type] > 0 ? "request" : "claim");
    }
}

static void print_cycle(const struct sequence *cycle)
{
    print_name("cycle: ", cycle->process[0]);
    for (int place = 0; place < cycle->length; place++) {
        int next = cycle->process[(place + 1) % cycle->length];
        int type = type_between(&shown->matrices, cycle->process[place], next, avoids());
        printf(" -> %s", shown->description.type_name[type]);
        print_name(" -> ", next);
    }
    printf("\n");
}

void show_graph(const struct ts_pool_state *state)
{
    const struct ts_matrices *matrices = &state->matrices;
    shown = state;
    for (int type = 0; type < matrices->types; type++)
        printf("%s%s has %d", type == 0 ? "instances: " : ", ", state->description.type_name[type],
               state->description.total[type]);
    printf("\n");
    for (int i = 0; i < matrices->processes; i++)
        for (int type = 0; type < matrices->types; type++)
            print_edges(i, type);

    struct sequence cycle;
    for (int i = 0; i < matrices->processes; i++) {
        if (find_cycle(matrices, i, avoids(), &cycle)) {
            print_cycle(&cycle);
            return;
        }
    }
    printf("no cycle\n");
}

/* Decisions. */

static const char *phrase_for(enum ts_decision decision)
{
    static const char *const phrases[] = {
        [TS_GRANTED] = "is granted its request",
        [TS_TOO_FEW] = "must wait: too few are free",
        [TS_UNSAFE] = "must wait: the state would be unsafe",
        [TS_CYCLE] = "must wait: a grant would close a cycle",
        [TS_ROLLED_BACK] = "has been rolled back",
        [TS_OVER_MAXIMUM] = "is in error: the request is above its maximum",
    };
    return phrases[decision];
}

void show_decision(const struct ts_pool_state *state, int i)
{
    shown = state;
    print_name("kernel: ", i);
    printf(" %s\n", phrase_for(state->clients[i].decision));
}

void show_costs(const struct ts_pool_state *state)
{
    shown = state;
    for (int i = 0; i < state->matrices.processes; i++) {
        const struct ts_client *client = &state->clients[i];
        int need[TS_TYPES_MAX], types = state->matrices.types;
        need_of(&state->matrices, i, need);
        print_name("", i);
        printf(" costs %d: priority %d, time used %d, holds %d, still needs %d, rollbacks %d\n",
               cost_of(&state->matrices, state->clients, i), client->priority, client->time_used,
               vector_sum(state->matrices.allocation[i], types), vector_sum(need, types),
               client->rollbacks);
    }
}

/* The algorithms, step by step. */

static void print_step(int i, const int *demand, const int *work, bool fits)
{
    print_name("  ", i);
    print_vector(avoids() ? " needs " : " wants ", demand);
    print_vector(", Work is ", work);
    if (fits) {
        int after[TS_TYPES_MAX];
        vector_copy(after, work, shown->matrices.types);
        vector_add(after, shown->matrices.allocation[i], shown->matrices.types);
        print_vector(": it can finish, and Work becomes ", after);
    }
    printf(fits ? "\n" : ": not enough\n");
}

/* All the processes that `some` leaves out. */
static struct sequence others_than(const struct sequence *some)
{
    struct sequence others = {0};
    for (int i = 0; i < shown->matrices.processes; i++)
        if (!memchr(some->process, i, some->length))
            others.process[others.length++] = i;
    return others;
}

static void print_safety(bool safe, const struct sequence *order)
{
    struct sequence stuck = others_than(order);
    if (safe)
        print_sequence("safe, by the sequence ", order);
    else
        print_sequence("unsafe: there is no way to be sure of finishing ", &stuck);
}

bool work_out_safety(const struct ts_pool_state *state)
{
    struct sequence order;
    shown = state;
    printf("The safety algorithm:\n");
    bool safe = is_safe(&state->matrices, &order, print_step);
    print_safety(safe, &order);
    return safe;
}

enum ts_decision work_out_request(struct ts_pool_state *state, int i, const int *request)
{
    struct sequence order;
    int need[TS_TYPES_MAX];
    shown = state;
    need_of(&state->matrices, i, need);
    print_name("", i);
    print_vector(" asks for ", request);
    print_vector(", with Need ", need);
    print_vector(" and Available ", state->matrices.available);
    printf(":\n");
    enum ts_decision decision = banker_decide(&state->matrices, i, request, &order, print_step);
    if (decision == TS_GRANTED || decision == TS_UNSAFE)
        print_safety(decision == TS_GRANTED, &order);
    print_name("", i);
    printf(" %s\n", phrase_for(decision));
    return decision;
}

bool work_out_deadlock(const struct ts_pool_state *state)
{
    struct sequence order, deadlocked;
    shown = state;
    printf("The detection algorithm:\n");
    bool found = is_deadlocked(&state->matrices, &order, &deadlocked, print_step);
    if (found)
        print_sequence("deadlocked: ", &deadlocked);
    else
        print_sequence("no deadlock: all can finish, in the order ", &order);

    for (int place = 0; place < deadlocked.length; place++)
        order.process[order.length++] = deadlocked.process[place];
    struct sequence held_up = others_than(&order);
    if (held_up.length > 0)
        print_sequence("held up by the deadlock, but holding nothing: ", &held_up);
    return found;
}
