/*
 * lock-bakery: a lock for n threads from loads and stores: first come, first served.
 *
 * A thread raises its flag and takes a label above all that it sees. It then waits for every thread
 * whose flag is up and whose label is lower. Two can take the same label, and then the lower number
 * goes first. Look for threads entering in the order of their requests. bakery-walkthrough shows
 * the labels.
 *
 * Arguments: threads (3); rounds of each thread (1).
 * Verdict: ok
 */
#include <stdbool.h>

#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 3, rounds = 1;
static volatile bool flag[CONTENDERS_MAX];
static volatile int label[CONTENDERS_MAX];

static int highest_label(void)
{
    int highest = 0;
    for (int thread = 0; thread < threads; thread++) {
        int seen = label[thread];
        highest = seen > highest ? seen : highest;
    }
    return highest;
}

static bool is_ahead(int other, int me, int mine)
{
    int theirs = label[other];
    return theirs < mine || (theirs == mine && other < me);
}

static void *contender(void *argument)
{
    int me = thread_number(argument);
    for (int round = 0; round < rounds; round++) {
        flag[me] = true;
        ts_fence();
        int mine = label[me] = highest_label() + 1;
        ts_fence();
        ts_section_request(&section);
        for (int other = 0; other < threads; other++)
            while (other != me && flag[other] && is_ahead(other, me, mine))
                continue;

        ts_section_enter(&section);
        critical_section();
        ts_section_leave(&section);

        flag[me] = false;
    }
    return NULL;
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
