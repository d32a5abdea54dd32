/*
 * Markers that tell Turnstile where a critical section is, so that it can judge the lock around it.
 *
 *     the lock's doorway: the writes that announce the caller
 *     ts_section_request(&section);
 *     the lock's waiting loop
 *     ts_section_enter(&section);
 *     ...
 *     ts_section_leave(&section);
 *     unlock
 *
 * Markers only watch: they keep nobody out, and a program must not count on them to order memory.
 * Each is one indivisible step. A wrong order of markers ends the run with the verdict `misuse`.
 */
#pragma once

#include "abi/sync.h"

#define TS_UNBOUNDED (-1)
#define TS_SECTION_THREADS 256 /* that may wait for one section, or be inside it, at once */

/* A thread's way through a section, from its request or entry until it leaves. */
struct __ts_visit {
    int thread; /* 0 if the record is free */
    int stage;
    int overtakes;
    const void *site; /* of its last marker */
};

/* Zeroed memory is a section with no bound. In shared memory it works across processes. */
typedef struct {
    struct ts_object __object; /* for its name */
    int __marking;             /* the id of the thread that is in a marker, or 0 */
    int __bounded, __bound;
    int __most_overtakes;
    int __visits_used;
    struct __ts_visit __visits[TS_SECTION_THREADS];
} ts_section_t;

/* A request that more than `bound` entries overtake ends the run with the verdict `starvation`. */
int ts_section_init(ts_section_t *section, int bound);

/* From now until the caller enters, each entry of another thread overtakes it. */
void ts_section_request(ts_section_t *section);

/*
 * For a lock that blocks, whose doorway is hidden inside a call such as sem_wait. Put this just
 * before the call: an entry overtakes the caller only if it finds the caller blocked.
 */
void ts_section_request_blocking(ts_section_t *section);

/* Takes a request back, as after a try or a timed wait that failed. */
void ts_section_withdraw(ts_section_t *section);

/* With another thread inside, ends the run with the verdict `exclusion`. Needs no request. */
void ts_section_enter(ts_section_t *section);

/* The same, but any number of threads may be inside this way together, as readers are. */
void ts_section_enter_shared(ts_section_t *section);

void ts_section_leave(ts_section_t *section);

/* The most times that any one request has been overtaken so far. */
int ts_section_most_overtakes(const ts_section_t *section);
