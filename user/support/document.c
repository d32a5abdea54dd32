#include "support/document.h"

#include <assert.h>
#include <stdio.h>
#include <unistd.h>

#include "support/timing.h"

int readers = 3, writers = 2, rounds = 1;

/* Only writers change these, so a right solution has no data race here. */
static int writes_begun, version;
static long long longest_wait;

void stay_away(int number)
{
    sleep_about(100 + 400 * number);
}

void read_document(void)
{
    printf("starts reading\n");
    int seen = version;
    usleep(600);
    printf("has read version %d\n", seen);
    assert(writes_begun == seen);
}

void write_document(long long asked)
{
    long long wait = now() - asked;
    if (wait > longest_wait)
        longest_wait = wait;
    printf("starts writing\n");
    int next = version + 1;
    writes_begun++;
    usleep(600);
    assert(writes_begun == next);
    version = next;
    printf("has written version %d\n", next);
}

void check_document(void)
{
    assert(version == writers * rounds);
    printf("the longest wait of a writer: %lld us\n", longest_wait);
}
