/*
 * readers-writers-starve: readers that overlap keep a writer out for as long as they like.
 *
 * This is readers-writers, held to a promise: each other thread enters at most once while one
 * waits. Look for a reader that leaves and comes back while the other still reads, so that
 * `rw_mutex` is never free. Compare readers-writers-fair.
 *
 * Arguments: readers (2), writers (1), rounds (2).
 * Verdict: starvation
 */
#include <semaphore.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/document.h"
#include "support/threads.h"
#include "support/timing.h"

static sem_t mutex, rw_mutex;
static int read_count;
static ts_section_t document;

static void *reader(void *argument)
{
    stay_away(thread_number(argument));
    for (int round = 0; round < rounds; round++) {
        ts_section_request_blocking(&document);
        sem_wait(&mutex);
        if (++read_count == 1)
            sem_wait(&rw_mutex);
        sem_post(&mutex);

        ts_section_enter_shared(&document);
        read_document();
        ts_section_leave(&document);

        sem_wait(&mutex);
        if (--read_count == 0)
            sem_post(&rw_mutex);
        sem_post(&mutex);
    }
    return NULL;
}

static void *writer(void *argument)
{
    stay_away(thread_number(argument));
    for (int round = 0; round < rounds; round++) {
        long long asked = now();
        ts_section_request_blocking(&document);
        sem_wait(&rw_mutex);

        ts_section_enter(&document);
        write_document(asked);
        ts_section_leave(&document);

        sem_post(&rw_mutex);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    readers = 2, writers = 1, rounds = 2;
    READ_ARGUMENTS(argc, argv, NUMBER(readers, 1, READERS_MAX), NUMBER(writers, 1, WRITERS_MAX),
                   NUMBER(rounds, 1, 1000));
    sem_init(&mutex, 0, 1);
    sem_init(&rw_mutex, 0, 1);
    ts_section_init(&document, readers + writers - 1);
    start_threads(reader, readers);
    start_threads(writer, writers);
    join_threads();
    printf("most overtakes: %d\n", ts_section_most_overtakes(&document));
    check_document();
    return 0;
}
