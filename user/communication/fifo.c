/*
 * fifo: a named pipe with two writers, which outlives them until it is unlinked.
 *
 * Each process finds the pipe by its name, and its `open` blocks until the other end is open too.
 * A small write is never mixed with another, so records arrive whole, and each writer's in order.
 *
 * Arguments: records from each writer (2).
 * Verdict: ok
 */
#include <assert.h>
#include <fcntl.h>
#include <stdio.h>

#include "support/arguments.h"
#include "support/processes.h"

#define PATH "/tmp/letterbox"
#define WRITERS 2

struct record {
    int writer, number;
};

static int records = 2;

static void writer(int self)
{
    int fd = CHECKED(open(PATH, O_WRONLY));
    for (int number = 0; number < records; number++)
        CHECKED(write(fd, &(struct record){self, number}, sizeof(struct record)));
    close(fd);
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(records, 1, 100000));
    unlink(PATH); /* an earlier run may have been interrupted */
    CHECKED(mkfifo(PATH, 0600));
    for (int i = 0; i < WRITERS; i++)
        start_process(writer, i);

    int fd = CHECKED(open(PATH, O_RDONLY));
    /* Without a write end of its own, it could see the end of file between the two writers. */
    int keeper = CHECKED(open(PATH, O_WRONLY));
    struct record record;
    int expected[WRITERS] = {0};
    for (int i = 0; i < WRITERS * records; i++) {
        EXPECT(read(fd, &record, sizeof record) == sizeof record);
        assert(record.number == expected[record.writer]);
        expected[record.writer]++;
        printf("record %d of writer %d\n", record.number, record.writer);
    }
    close(keeper);
    EXPECT(read(fd, &record, sizeof record) == 0);
    close(fd);
    wait_for_processes();

    EXPECT(access(PATH, F_OK) == 0);
    printf("the writers have ended, and %s is still there\n", PATH);
    CHECKED(unlink(PATH));
    EXPECT(access(PATH, F_OK) != 0);
    printf("now it is unlinked\n");
    return 0;
}
