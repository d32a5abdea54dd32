/*
 * readers-writers: many may read at once, but a writer works alone.
 *
 * The first reader in takes `rw_mutex` for all readers, and the last one out gives it back; `mutex`
 * guards `read_count`. Look for a reader that starts while another still reads, and walks past the
 * writers that wait on `rw_mutex`. With more readers, a writer's longest wait grows.
 *
 * Arguments: readers (3), writers (2), rounds (1).
 * Verdict: ok
 */
#include <semaphore.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/document.h"
#include "support/threads.h"
#include "support/timing.h"

static sem_t mutex, rw_mutex;
static int read_count, most_readers;

static void *reader(void *argument)
{
    for (int round = 0; round < rounds; round++) {
        stay_away(thread_number(argument));
        sem_wait(&mutex);
        if (++read_count == 1)
            sem_wait(&rw_mutex);
        if (read_count > most_readers)
            most_readers = read_count;
        sem_post(&mutex);

        read_document();

        sem_wait(&mutex);
        if (--read_count == 0)
            sem_post(&rw_mutex);
        sem_post(&mutex);
    }
    return NULL;
}

static void *writer(void *argument)
{
    for (int round = 0; round < rounds; round++) {
        stay_away(thread_number(argument));
        long long asked = now();
        sem_wait(&rw_mutex);
        write_document(asked);
        sem_post(&rw_mutex);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(readers, 1, READERS_MAX), NUMBER(writers, 1, WRITERS_MAX),
                   NUMBER(rounds, 1, 1000));
    sem_init(&mutex, 0, 1);
    sem_init(&rw_mutex, 0, 1);
    start_threads(reader, readers);
    start_threads(writer, writers);
    join_threads();
    printf("the most readers at once: %d\n", most_readers);
    check_document();
    return 0;
}
