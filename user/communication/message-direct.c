/*
 * message-direct: a send and a receive that name the other process, blocking and not.
 *
 * The parent's requests use the blocking send, which ends only when the server has received: look
 * for the `block` after its `send`. The server's answers do not block, and lie in the parent's
 * inbox until it asks for them. A receive that does not block shows as `busy` if nothing is there.
 *
 * Arguments: requests (2).
 * Verdict: ok
 */
#include <errno.h>
#include <stdio.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/processes.h"

static int requests = 2;

static void server(pid_t client)
{
    for (int i = 0; i < requests; i++) {
        int number;
        size_t size = sizeof number;
        EXPECT(ts_receive(client, &number, &size, NULL) == 0);
        int square = number * number;
        EXPECT(ts_send_nowait(client, &square, sizeof square) == 0);
    }
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(requests, 1, 1000));
    pid_t other = start_process(server, getpid());

    int answer;
    size_t size = sizeof answer;
    EXPECT(ts_receive_nowait(other, &answer, &size, NULL) == EAGAIN);
    printf("no answer yet, and nothing was asked\n");

    for (int number = 1; number <= requests; number++) {
        EXPECT(ts_send(other, &number, sizeof number) == 0);
        printf("the server has received %d\n", number);
    }
    for (int number = 1; number <= requests; number++) {
        EXPECT(ts_receive(other, &answer, &size, NULL) == 0 && answer == number * number);
        printf("the square of %d is %d\n", number, answer);
    }
    wait_for_processes();
    EXPECT(ts_receive(other, &answer, &size, NULL) == ESRCH);
    printf("the server has ended, so nobody waits for it\n");
    return 0;
}
