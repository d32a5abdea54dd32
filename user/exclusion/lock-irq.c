/*
 * lock-irq: disabling interrupts is a lock on one CPU, and none on two.
 *
 * With interrupts off no timer can take the CPU away, so the section runs to its end, provided that
 * it neither blocks nor yields. Look for `interrupts state=off`, with no other thread's line before
 * `on`. Another CPU is not stopped by it: explore with --cpus 2.
 *
 * Arguments: threads (2); rounds of each thread (1).
 * Verdict: ok; exclusion with --cpus 2
 */
#include "support/arguments.h"
#include "support/contest.h"
#include "support/threads.h"

static int threads = 2, rounds = 1;

static void *contender(void *unused)
{
    for (int round = 0; round < rounds; round++) {
        ts_section_request(&section);
        ts_interrupts_disable();

        ts_section_enter(&section);
        counter++;
        ts_section_leave(&section);

        ts_interrupts_enable();
    }
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(threads, 1, CONTENDERS_MAX), NUMBER(rounds, 1, ROUNDS_MAX));
    start_threads(contender, threads);
    join_threads();
    print_score();
    return 0;
}
