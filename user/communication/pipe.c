/*
 * pipe: a parent writes, and its child reads to the end of file and answers over a second pipe.
 *
 * A pipe carries bytes, not messages: one read may take what several writes gave. The end of file
 * comes only when every write end is closed, so each process closes the ends that it does not use.
 * Look for `close pipe=to_child end=write`, and then the child's read of 0 bytes.
 *
 * Arguments: greetings (2).
 * Verdict: ok
 */
#include <stdio.h>
#include <string.h>

#include "support/arguments.h"
#include "support/processes.h"

#define READ_END 0
#define WRITE_END 1

static int greetings = 2;
static int to_child[2], to_parent[2];

static void child(int unused)
{
    (void)unused;
    close(to_child[WRITE_END]); /* without this, it would wait for itself for ever */
    close(to_parent[READ_END]);

    char text[64];
    int total = 0;
    for (int count; (count = CHECKED(read(to_child[READ_END], text, sizeof text))) > 0;) {
        printf("read \"%.*s\"\n", count, text);
        total += count;
    }
    printf("end of file\n");
    CHECKED(write(to_parent[WRITE_END], &total, sizeof total));
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(greetings, 0, 100000));
    CHECKED(pipe(to_child));
    CHECKED(pipe(to_parent));
    start_process(child, 0);
    close(to_child[READ_END]);
    close(to_parent[WRITE_END]);

    int written = 0, answer;
    for (int i = 0; i < greetings; i++)
        written += CHECKED(write(to_child[WRITE_END], "hello ", strlen("hello ")));
    close(to_child[WRITE_END]);

    EXPECT(read(to_parent[READ_END], &answer, sizeof answer) == sizeof answer && answer == written);
    printf("bytes written: %d, and the child read them all\n", written);
    wait_for_processes();
    return 0;
}
