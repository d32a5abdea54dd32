/*
 * bakery-walkthrough: the bakery's flags and labels, through one sequence of arrivals.
 *
 * Four threads run the lock of lock-bakery, and `main` tells each when to take its next step. Who
 * enters is up to the lock. Run it with --trace off for the table. Look at the labels, which
 * outlast their flags, and at the tie near the end, which the lower number wins.
 *
 * Verdict: ok
 */
#include <sched.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/threads.h"

#define FIRST 1
#define LAST 4
#define ENTRIES 7

static volatile bool flag[LAST + 1];
static volatile int label[LAST + 1];
static ts_section_t section;
static sem_t cue[LAST + 1], done, entered;
static int order[ENTRIES], entries;

static int highest_label(void)
{
    int highest = 0;
    for (int thread = FIRST; thread <= LAST; thread++)
        highest = label[thread] > highest ? label[thread] : highest;
    return highest;
}

static bool is_ahead(int other, int me)
{
    int theirs = label[other];
    return theirs < label[me] || (theirs == label[me] && other < me);
}

/* One visit to the bakery, which stops for a cue before it stores its label, and before it leaves.
 */
static void *customer(void *argument)
{
    int me = thread_number(argument);
    flag[me] = true;
    int mine = highest_label() + 1;
    sem_post(&done);

    sem_wait(&cue[me]);
    label[me] = mine;
    sem_post(&done);
    for (int other = FIRST; other <= LAST; other++)
        while (flag[other] && is_ahead(other, me))
            sched_yield();
    ts_section_enter(&section);
    order[entries++] = me;
    sem_post(&entered);

    sem_wait(&cue[me]);
    ts_section_leave(&section);
    flag[me] = false;
    sem_post(&done);
    return NULL;
}

static void read_labels(int thread)
{
    ts_name_thread(start_thread(customer, thread), "P%d", thread);
    sem_wait(&done);
}

static void take_step(int thread)
{
    sem_post(&cue[thread]);
    sem_wait(&done);
}

static void print_row(const char *event)
{
    printf("%-18s", event);
    for (int thread = FIRST; thread <= LAST; thread++)
        printf("%-4s %d   ", flag[thread] ? "up" : "down", label[thread]);
    printf("P%d\n", order[entries - 1]);
}

static void arrive(int thread)
{
    read_labels(thread);
    take_step(thread);
}

static void leave_for_the_next(int thread)
{
    take_step(thread);
    sem_wait(&entered);
}

int main(void)
{
    for (int thread = FIRST; thread <= LAST; thread++)
        sem_init(&cue[thread], 0, 0);
    sem_init(&done, 0, 0);
    sem_init(&entered, 0, 0);
    printf("%-18s%-9s%-9s%-9s%-9sinside\n", "flag and label of", "P1", "P2", "P3", "P4");

    arrive(3), sem_wait(&entered), print_row("P3 enters");
    arrive(4), print_row("P4 arrives");
    leave_for_the_next(3), print_row("P3 leaves");
    arrive(1), print_row("P1 arrives");
    arrive(2), print_row("P2 arrives");
    leave_for_the_next(4), print_row("P4 leaves");
    arrive(3), print_row("P3 arrives");
    leave_for_the_next(1), print_row("P1 leaves");
    read_labels(1), read_labels(4), take_step(1), take_step(4), print_row("P1 and P4 arrive");
    leave_for_the_next(2), print_row("P2 leaves");
    leave_for_the_next(3), print_row("P3 leaves");
    leave_for_the_next(1), print_row("P1 leaves");
    take_step(4);
    join_threads();

    printf("order of entry:");
    for (int entry = 0; entry < entries; entry++)
        printf(" P%d", order[entry]);
    printf("\n");
    return 0;
}
