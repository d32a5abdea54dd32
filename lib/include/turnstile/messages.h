/*
 * Message passing as the textbooks have it: through a mailbox, or directly to a named process.
 *
 * A message has 0 to TS_MESSAGE_MAX bytes. A receive takes the size of the buffer in `*size`, and
 * leaves there the size of the message. A message that does not fit stays, with EMSGSIZE.
 */
#pragma once

#include <sys/types.h>

#define TS_MESSAGE_MAX 32768
#define TS_UNBOUNDED (-1)

/* Threads share a mailbox, and a child inherits it from `fork`. It takes one descriptor. */
typedef struct {
    int __fd;
} ts_mailbox_t;

/* With capacity 0, a sender waits for its receiver. With TS_UNBOUNDED, it never waits. */
int ts_mailbox_init(ts_mailbox_t *mailbox, int capacity);

/* Ends this process's use of it. The mailbox goes when the last process has. */
int ts_mailbox_destroy(ts_mailbox_t *mailbox);

/* Where the first of each pair would wait, the second gives EAGAIN. */
int ts_mailbox_send(ts_mailbox_t *mailbox, const void *message, size_t size);
int ts_mailbox_trysend(ts_mailbox_t *mailbox, const void *message, size_t size);
int ts_mailbox_receive(ts_mailbox_t *mailbox, void *buffer, size_t *size);
int ts_mailbox_tryreceive(ts_mailbox_t *mailbox, void *buffer, size_t *size);

#define TS_ANY_PROCESS 0

/* Waits until the process has received the message. ESRCH if it ends first. */
int ts_send(pid_t to, const void *message, size_t size);

/* Leaves the message for the process, and returns at once. */
int ts_send_nowait(pid_t to, const void *message, size_t size);

/*
 * Takes the oldest message from `from`, which may be TS_ANY_PROCESS, and stores who sent it unless
 * `sender` is NULL. ESRCH if `from` has ended and left none. The second gives EAGAIN, not a wait.
 */
int ts_receive(pid_t from, void *buffer, size_t *size, pid_t *sender);
int ts_receive_nowait(pid_t from, void *buffer, size_t *size, pid_t *sender);
