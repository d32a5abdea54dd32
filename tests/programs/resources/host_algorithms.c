/* Runs on the host: holds lib/common/allocation.c to a search of all orders, on seeded states. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "common/allocation.h"
#include "random.h"

#define STATES 60000

static struct ts_matrices state;
static unsigned seed = 1;

/* Whether process i can have its demand once those in the set `done` have finished. */
static bool can_run(int i, unsigned done, bool by_maximum)
{
    for (int type = 0; type < state.types; type++) {
        int free = state.available[type];
        for (int other = 0; other < state.processes; other++)
            free += done >> other & 1 ? state.allocation[other][type] : 0;
        int need = state.maximum[i][type] - state.allocation[i][type];
        if ((by_maximum ? need : state.request[i][type]) > free)
            return false;
    }
    return true;
}

/* The set of those that finish in some order. It tries every order, as far as that one gets. */
static unsigned finishers(unsigned done, bool by_maximum, bool *all_finish)
{
    unsigned found = done;
    *all_finish |= done == (1u << state.processes) - 1;
    for (int i = 0; i < state.processes; i++)
        if (!(done >> i & 1) && can_run(i, done, by_maximum))
            found |= finishers(done | 1u << i, by_maximum, all_finish);
    return found;
}

static bool some_order_is_safe(void)
{
    bool all_finish = false;
    finishers(0, true, &all_finish);
    return all_finish;
}

static unsigned follow(const struct sequence *order, bool by_maximum)
{
    unsigned done = 0;
    for (int place = 0; place < order->length; place++) {
        int i = order->process[place];
        assert(!(done >> i & 1) && can_run(i, done, by_maximum));
        done |= 1u << i;
    }
    return done;
}

static void make_state(int most)
{
    memset(&state, 0, sizeof state);
    state.processes = 1 + below(&seed, 6);
    state.types = 1 + below(&seed, most == 1 ? 6 : 4);
    for (int type = 0; type < state.types; type++) {
        int total = state.available[type] = 1 + below(&seed, most);
        for (int i = 0; i < state.processes; i++) {
            /* High claims and few holdings keep many states near the edge of safety. */
            int maximum = state.maximum[i][type] =
                below(&seed, 2) ? total : below(&seed, total + 1);
            int held = below(&seed, 2) ? below(&seed, maximum + 1) : 0;
            held = held < state.available[type] ? held : state.available[type];
            state.available[type] -= state.allocation[i][type] = held;
            state.request[i][type] = below(&seed, maximum - held + 1);
        }
    }
}

static bool check_safety(void)
{
    struct sequence order;
    bool unused = false, safe = is_safe(&state, &order, NULL);
    assert(safe == some_order_is_safe());
    assert(follow(&order, true) == finishers(0, true, &unused));
    return safe;
}

static bool check_detection(void)
{
    struct sequence order, deadlocked;
    bool all_finish = false, found = is_deadlocked(&state, &order, &deadlocked, NULL);
    unsigned finish = finishers(0, false, &all_finish);
    assert(found == !all_finish && follow(&order, false) == finish);
    for (int i = 0; i < state.processes; i++) {
        bool holds = vector_sum(state.allocation[i], state.types) > 0;
        bool is_listed = memchr(deadlocked.process, i, deadlocked.length) != NULL;
        assert(is_listed == (holds && !(finish >> i & 1)));
    }
    return found;
}

static enum ts_decision by_brute_force(int i, const int *request)
{
    bool over = false, too_few = false;
    for (int type = 0; type < state.types; type++) {
        over |= state.allocation[i][type] + request[type] > state.maximum[i][type];
        too_few |= request[type] > state.available[type];
    }
    if (over || too_few)
        return over ? TS_OVER_MAXIMUM : TS_TOO_FEW;
    allocate(&state, i, request);
    bool safe = some_order_is_safe();
    take_back(&state, i, request);
    return safe ? TS_GRANTED : TS_UNSAFE;
}

/* With single instances, a cycle of claims is the same thing as an unsafe state. */
static enum ts_decision check_request(bool single)
{
    static struct ts_matrices before;
    struct sequence reason;
    int i = below(&seed, state.processes), request[TS_TYPES_MAX] = {0};
    request[below(&seed, state.types)] = 1;
    request[below(&seed, state.types)] = 1 + below(&seed, single ? 1 : 2);
    before = state;
    enum ts_decision expected = by_brute_force(i, request);
    assert(banker_decide(&state, i, request, &reason, NULL) == expected);
    if (single)
        assert(claims_decide(&state, i, request, &reason) ==
               (expected == TS_UNSAFE ? TS_CYCLE : expected));
    assert(memcmp(&before, &state, sizeof state) == 0);
    return expected;
}

int main(void)
{
    int safe = 0, deadlocked = 0, withheld[2] = {0};
    for (int count = 0; count < STATES; count++) {
        bool single = count % 2;
        make_state(single ? 1 : 9);
        deadlocked += check_detection();
        if (check_safety()) {
            safe++;
            withheld[single] += check_request(single) == TS_UNSAFE;
        }
    }
    printf("%d %d %d %d %d\n", safe, STATES - safe, deadlocked, withheld[0], withheld[1]);
    return 0;
}
