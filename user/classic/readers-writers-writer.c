/*
 * readers-writers-writer: once a writer waits, no new reader starts.
 *
 * The first writer closes `gate` for all writers, and the last one opens it. Readers come to the
 * gate one at a time, through `line`, so that a writer never queues behind a crowd of them. Look
 * for a reader blocked at `gate` while the writers take their turns. Now it is the readers who can
 * starve.
 *
 * Arguments: readers (2), writers (2), rounds (1).
 * Verdict: ok
 */
#include <semaphore.h>

#include "support/arguments.h"
#include "support/document.h"
#include "support/threads.h"
#include "support/timing.h"

static sem_t line, gate, rw_mutex, read_mutex, write_mutex;
static int read_count, write_count;

static void *reader(void *argument)
{
    for (int round = 0; round < rounds; round++) {
        stay_away(thread_number(argument));
        sem_wait(&line);
        sem_wait(&gate);
        sem_wait(&read_mutex);
        if (++read_count == 1)
            sem_wait(&rw_mutex);
        sem_post(&read_mutex);
        sem_post(&gate);
        sem_post(&line);

        read_document();

        sem_wait(&read_mutex);
        if (--read_count == 0)
            sem_post(&rw_mutex);
        sem_post(&read_mutex);
    }
    return NULL;
}

static void *writer(void *argument)
{
    for (int round = 0; round < rounds; round++) {
        stay_away(thread_number(argument));
        long long asked = now();
        sem_wait(&write_mutex);
        if (++write_count == 1)
            sem_wait(&gate);
        sem_post(&write_mutex);

        sem_wait(&rw_mutex);
        write_document(asked);
        sem_post(&rw_mutex);

        sem_wait(&write_mutex);
        if (--write_count == 0)
            sem_post(&gate);
        sem_post(&write_mutex);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    readers = 2;
    READ_ARGUMENTS(argc, argv, NUMBER(readers, 1, READERS_MAX), NUMBER(writers, 1, WRITERS_MAX),
                   NUMBER(rounds, 1, 1000));
    sem_init(&line, 0, 1);
    sem_init(&gate, 0, 1);
    sem_init(&rw_mutex, 0, 1);
    sem_init(&read_mutex, 0, 1);
    sem_init(&write_mutex, 0, 1);
    start_threads(reader, readers);
    start_threads(writer, writers);
    join_threads();
    check_document();
    return 0;
}
