/*
 * What readers and writers share: a document that takes a while to read or to write. An assertion
 * fails if a reader sees it half written, or if two writers are at it together.
 */
#pragma once

#define READERS_MAX 32
#define WRITERS_MAX 32

extern int readers, writers;
extern int rounds; /* how often each comes back */

/* Spends a while away from the document: longer for a higher `number`, to spread the arrivals. */
void stay_away(int number);

void read_document(void);

/* `asked` is the time, by now(), at which the writer began to wait for its turn. */
void write_document(long long asked);

/* After all have been joined: checks that no write was lost, and prints a writer's longest wait. */
void check_document(void);
