/*
 * The search takes turns between three strategies, each with its share of the work:
 *
 *   search_all.c      one schedule for each order of the conflicting steps; it proves "all"
 *   search_bounded.c  every schedule with 0 preemptions, then 1, and on; it finds short failures
 *   search_random.c   random priorities, for programs that are too large for those
 *
 * Nothing depends on the host's clock, so a search always makes the same runs in the same order.
 */
#pragma once

#include "choice.h"

struct strategy {
    void (*begin_run)(void); /* may lower the run's limits */
    chooser *choose;
    void (*end_run)(void);
};

/* What any run has shown of the program. A strategy that counted on less must start again. */
struct learned {
    bool queues_matter;       /* it can tell a waiting thread from one that is about to wait */
    bool threads_are_watched; /* it asks whether threads are blocked */
    uint32_t facts;           /* how many of those are set */
    uint32_t contended_sites;
};

extern struct learned learned;

static inline void search_learn(bool *fact)
{
    learned.facts += !*fact;
    *fact = true;
}

/* What the strategies have shown so far. */
struct coverage {
    bool is_complete;
    uint32_t bounds_done; /* every schedule with fewer preemptions than this has been covered */
    bool all_gave_up, bounded_gave_up;
};

extern struct coverage coverage;

extern const struct strategy search_all, search_bounded, search_random;

/* Sets up the next run. Returns false when the search is over. */
bool search_begin_run(void);
void search_end_run(const struct job_result *result);

/* Prints a line now and then. The host stops the search at the first one after its budget. */
void search_keep_host_informed(void);

/* What a run tells the search. */
void search_note_rivals(step_index earlier, step_index later);
void search_note_step(const struct step *step);
void search_note_displaced(agent waiter); /* the open step woke it, so it can no longer time out */
void search_note_killed(void);            /* the open step ended a thread that was not done */

/* Whether a thread whose wait would block is left standing before it. */
bool search_puts_off_waits(void);

/*
 * Whether any choice but `usual` is worth trying. It is not, before a step from a place in the code
 * that has never had a rival: a preemption there can as well come one step later.
 */
bool search_choice_matters(agent usual);

/* In search_all.c, for the functions above. */
void search_all_note_rivals(step_index earlier, step_index later);
void search_all_note_step(const struct step *step);
void search_all_note_displaced(agent waiter);
