#include "support/contest.h"

#include <sched.h>
#include <stdio.h>

ts_section_t section;
int counter;

void critical_section(void)
{
    int seen = counter;
    sched_yield();
    counter = seen + 1;
}

void print_score(void)
{
    printf("counter: %d, most overtakes: %d\n", counter, ts_section_most_overtakes(&section));
}
