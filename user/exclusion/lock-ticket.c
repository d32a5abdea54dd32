/*
 * lock-ticket: fetch-and-add gives each thread a ticket, and they enter in that order.
 *
 * No two threads draw the same ticket, since the load and the add are one step. Look for entries in
 * the order of the requests. This is the bakery, with the hardware taking the labels.
 *
 * Arguments: threads (2); rounds of each thread (2).
 * Verdict: ok
 */
#include <stdatomic.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 2, rounds = 2;
static unsigned next_ticket;
static atomic_uint now_serving;

static void *contender(void *unused)
{
    for (int round = 0; round < rounds; round++) {
        unsigned ticket = ts_fetch_and_add(&next_ticket, 1);
        ts_section_request(&section);
        while (now_serving != ticket)
            ts_pause();

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        now_serving = ticket + 1;
    }
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(threads, 1, CONTENDERS_MAX), NUMBER(rounds, 1, ROUNDS_MAX));
    ts_section_init(&section, threads - 1);
    start_threads(contender, threads);
    join_threads();
    print_score();
    return 0;
}
