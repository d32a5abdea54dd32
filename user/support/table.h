/*
 * Reads a student's exercise (docs/exercises.md). It guesses as little as it can, and says what it
 * has guessed. It uses nothing of Turnstile's, so the host's tests can run it too.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "abi/resources.h"

#define TABLE_REQUESTS 32
#define TABLE_MESSAGE_SIZE 512

struct table {
    struct ts_pool_state state;
    int request_count;
    struct table_request {
        int process;
        int amount[TS_TYPES_MAX];
    } requests[TABLE_REQUESTS];
    char notes[TABLE_MESSAGE_SIZE]; /* whole lines */
    char error[TABLE_MESSAGE_SIZE];
};

/*
 * Under TS_POLICY_BANKER the table has maxima and perhaps lines with requests; under any other, a
 * matrix of requests. Returns false, with the reason in `error`, if it does not add up.
 */
bool read_table(struct table *table, enum ts_policy policy, const void *bytes, size_t size);
