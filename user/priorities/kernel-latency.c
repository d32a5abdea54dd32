/*
 * kernel-latency: an urgent thread wakes while another is in a long system call.
 *
 * With --preempt on, the kernel leaves the call where it is and runs the urgent thread at once.
 * With --preempt off, look at how late it is: it must wait until the call returns. Run it on one
 * CPU, since a second would be free to take it.
 *
 * Arguments: the length of the system call in milliseconds (10).
 * Verdict: -
 */
#include <stdio.h>
#include <turnstile.h>
#include <unistd.h>

#include "support/arguments.h"
#include "support/threads.h"
#include "support/timing.h"

#define URGENT 50
#define NAP 1000 /* microseconds */

static int milliseconds = 10;

static void *urgent(void *unused)
{
    long long due = now() + NAP;
    usleep(NAP);
    printf("the urgent thread ran %lld us late\n", now() - due);
    return unused;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(milliseconds, 0, 10000));
    start_at_priority(urgent, 0, URGENT);
    printf("a system call of %d ms starts\n", milliseconds);
    ts_kernel_compute(milliseconds * 1000);
    printf("the system call has returned\n");
    join_threads();
    return 0;
}
