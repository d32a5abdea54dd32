/* The mailboxes and direct messages of <turnstile.h>. */
#include <turnstile/messages.h>

#include "c/ipc/ipc.h"
#include "c/names.h"

_Static_assert(TS_MESSAGE_MAX == MESSAGE_SIZE_MAX, "the header states the kernel's limit");
_Static_assert((uint32_t)TS_UNBOUNDED == MAILBOX_UNBOUNDED, "the capacity is passed as it is");

PUBLIC int ts_mailbox_init(ts_mailbox_t *mailbox, int capacity)
{
    if (capacity < TS_UNBOUNDED)
        return EINVAL;
    struct open_request request = {
        .flags = OPEN_CREATE | OPEN_UNLISTED | OPEN_READ | OPEN_WRITE | OPEN_CLOSE_ON_EXEC,
        .kind = NODE_MAILBOX,
        .capacity = capacity,
        .size = TS_MESSAGE_MAX,
    };
    __name_object(mailbox, "mailbox", request.title);
    int fd = system_call(CALL_SITE, SYS_open, &request);
    mailbox->__fd = fd < 0 ? -1 : fd;
    return fd < 0 ? -fd : 0;
}

PUBLIC int ts_mailbox_destroy(ts_mailbox_t *mailbox)
{
    struct file_status status = {0};
    int fd = mailbox->__fd;
    if (system_call(CALL_SITE, SYS_file_status, fd, &status) || status.kind != NODE_MAILBOX)
        return EBADF;
    mailbox->__fd = -1;
    return -system_call(CALL_SITE, SYS_close, fd);
}

static int send(call_site site, int target, const void *message, size_t size, uint32_t flags,
                int patience)
{
    struct message_request request = {.buffer = (uintptr_t)message, .size = size, .flags = flags};
    return -cancellable_call(site, SYS_message_send, target, &request, patience);
}

static int receive(call_site site, int target, void *buffer, size_t *size, pid_t *sender,
                   uint32_t flags, int patience)
{
    flags |= sender ? MESSAGE_DESCRIBE : 0;
    struct message_request request = {.buffer = (uintptr_t)buffer, .size = *size, .flags = flags};
    int result = cancellable_call(site, SYS_message_receive, target, &request, patience);
    if (result < 0)
        return -result;
    *size = result;
    if (sender)
        *sender = request.tag;
    return 0;
}

PUBLIC int ts_mailbox_send(ts_mailbox_t *mailbox, const void *message, size_t size)
{
    return send(CALL_SITE, mailbox->__fd, message, size, 0, WAIT_FOREVER);
}

PUBLIC int ts_mailbox_trysend(ts_mailbox_t *mailbox, const void *message, size_t size)
{
    return send(CALL_SITE, mailbox->__fd, message, size, 0, DONT_WAIT);
}

PUBLIC int ts_mailbox_receive(ts_mailbox_t *mailbox, void *buffer, size_t *size)
{
    return receive(CALL_SITE, mailbox->__fd, buffer, size, NULL, 0, WAIT_FOREVER);
}

PUBLIC int ts_mailbox_tryreceive(ts_mailbox_t *mailbox, void *buffer, size_t *size)
{
    return receive(CALL_SITE, mailbox->__fd, buffer, size, NULL, 0, DONT_WAIT);
}

PUBLIC int ts_send(pid_t to, const void *message, size_t size)
{
    return send(CALL_SITE, to, message, size, MESSAGE_DIRECT | MESSAGE_RENDEZVOUS, WAIT_FOREVER);
}

PUBLIC int ts_send_nowait(pid_t to, const void *message, size_t size)
{
    return send(CALL_SITE, to, message, size, MESSAGE_DIRECT, DONT_WAIT);
}

PUBLIC int ts_receive(pid_t from, void *buffer, size_t *size, pid_t *sender)
{
    return receive(CALL_SITE, from, buffer, size, sender, MESSAGE_DIRECT, WAIT_FOREVER);
}

PUBLIC int ts_receive_nowait(pid_t from, void *buffer, size_t *size, pid_t *sender)
{
    return receive(CALL_SITE, from, buffer, size, sender, MESSAGE_DIRECT, DONT_WAIT);
}
