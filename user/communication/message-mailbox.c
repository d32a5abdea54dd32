/*
 * message-mailbox: several processes send to one mailbox, and one or more receive from it.
 *
 * Nobody names a partner, and each message goes to exactly one receiver. The capacity decides when
 * a sender blocks: with 0 until a receiver comes (a rendezvous), with n while n messages wait, and
 * with `unbounded` never. Look for a `block` right after a `send`.
 *
 * Arguments: capacity (1) or `unbounded`, senders (2), receivers (1), messages of each sender (2).
 * Verdict: ok
 */
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <turnstile.h>

#include "support/arguments.h"
#include "support/processes.h"

static int capacity = 1, senders = 2, receivers = 1, messages = 2;
static ts_mailbox_t mailbox;
static int *times_received; /* of each message; shared only so that main can check */

static void sender(int number)
{
    for (int message = number * messages; message < (number + 1) * messages; message++) {
        EXPECT(ts_mailbox_send(&mailbox, &message, sizeof message) == 0);
        printf("sent %d\n", message);
    }
}

static void receiver(int number)
{
    for (int turn = number; turn < senders * messages; turn += receivers) {
        int message;
        size_t size = sizeof message;
        EXPECT(ts_mailbox_receive(&mailbox, &message, &size) == 0);
        printf("received %d\n", message);
        times_received[message]++;
    }
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "unbounded") == 0)
        argv[1] = "-1";
    READ_ARGUMENTS(argc, argv, NUMBER(capacity, TS_UNBOUNDED, 1000), NUMBER(senders, 1, 32),
                   NUMBER(receivers, 1, 32), NUMBER(messages, 1, 1000));
    times_received = mmap(NULL, senders * messages * sizeof(int), PROT_READ | PROT_WRITE,
                          MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    EXPECT(times_received != MAP_FAILED && ts_mailbox_init(&mailbox, capacity) == 0);
    for (int i = 0; i < senders; i++)
        start_process(sender, i);
    for (int i = 0; i < receivers; i++)
        start_process(receiver, i);
    wait_for_processes();

    for (int message = 0; message < senders * messages; message++)
        assert(times_received[message] == 1);
    printf("messages sent: %d, and each was received once\n", senders * messages);
    return 0;
}
