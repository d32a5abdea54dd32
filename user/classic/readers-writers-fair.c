/*
 * readers-writers-fair: a turnstile in front of readers and writers alike, so that nobody starves.
 *
 * All pass through `turnstile` in the order of their arrival. A writer stays in it until the room
 * is empty. Look for readers that queue there behind a writer, although other readers are reading.
 * It keeps the promise that readers-writers-starve breaks.
 *
 * Arguments: readers (2), writers (1), rounds (2).
 * Verdict: ok
 */
#include <semaphore.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/document.h"
#include "support/threads.h"
#include "support/timing.h"

static sem_t turnstile, mutex, rw_mutex;
static int read_count;
static ts_section_t document;

static void *reader(void *argument)
{
    stay_away(thread_number(argument));
    for (int round = 0; round < rounds; round++) {
        ts_section_request_blocking(&document);
        sem_wait(&turnstile);
        sem_wait(&mutex);
        if (++read_count == 1)
            sem_wait(&rw_mutex);
        sem_post(&mutex);
        sem_post(&turnstile);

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
        sem_wait(&turnstile);
        sem_wait(&rw_mutex);
        sem_post(&turnstile);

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
    ts_sem_init(&turnstile, 1, TS_ORDER_FIFO);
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
