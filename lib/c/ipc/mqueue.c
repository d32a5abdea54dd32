/* A POSIX message queue is a mailbox in /dev/mqueue, and an mqd_t a descriptor of it. */
#include <limits.h>
#include <mqueue.h>

#include "c/ipc/ipc.h"

#define PREFIX "/dev/mqueue/"

/* Linux's, for a queue that is created without attributes. */
#define DEFAULT_CAPACITY 10
#define DEFAULT_MESSAGE_SIZE 8192

PUBLIC mqd_t mq_open(const char *name, int flags, ...)
{
    struct open_request request = {
        .flags = open_flags(flags | O_CLOEXEC),
        .kind = NODE_MAILBOX,
        .capacity = DEFAULT_CAPACITY,
        .size = DEFAULT_MESSAGE_SIZE,
    };
    if (flags & O_CREAT) {
        va_list arguments;
        va_start(arguments, flags);
        request.mode = va_arg(arguments, mode_t);
        const struct mq_attr *attributes = va_arg(arguments, const struct mq_attr *);
        va_end(arguments);
        /* Bad attributes count only if the queue is new, so the kernel must refuse them. */
        if (attributes) {
            request.capacity = attributes->mq_maxmsg;
            request.size = attributes->mq_maxmsg > 0 ? attributes->mq_msgsize : 0;
        }
    }
    char path[NODE_PATH_SIZE];
    int error = __path_of(path, PREFIX, name);
    if (!error && (name[0] != '/' || (flags & O_ACCMODE) == O_ACCMODE))
        error = -EINVAL;
    return posix_result(error ? error : __open(CALL_SITE, path, &request));
}

PUBLIC int mq_unlink(const char *name)
{
    return posix_result(__unlink_name(CALL_SITE, PREFIX, name));
}

static int get_attributes(call_site site, mqd_t queue, struct mq_attr *attributes)
{
    struct file_status status = {0};
    if (system_call(site, SYS_file_status, queue, &status) || status.kind != NODE_MAILBOX)
        return -EBADF;
    if (attributes)
        *attributes = (struct mq_attr){
            .mq_flags = (long)status.flags & O_NONBLOCK,
            .mq_maxmsg = (long)status.capacity,
            .mq_msgsize = (long)status.message_size,
            .mq_curmsgs = (long)status.size,
        };
    return 0;
}

PUBLIC int mq_close(mqd_t queue)
{
    int error = get_attributes(CALL_SITE, queue, NULL);
    return posix_result(error ? error : system_call(CALL_SITE, SYS_close, queue));
}

PUBLIC int mq_getattr(mqd_t queue, struct mq_attr *attributes)
{
    return posix_result(get_attributes(CALL_SITE, queue, attributes));
}

PUBLIC int mq_setattr(mqd_t queue, const struct mq_attr *restrict attributes,
                      struct mq_attr *restrict former)
{
    long flags = attributes ? attributes->mq_flags & O_NONBLOCK : 0;
    int error = get_attributes(CALL_SITE, queue, former);
    if (!error && attributes)
        error = system_call(CALL_SITE, SYS_file_control, queue, FILE_SET_FLAGS, flags);
    return posix_result(error);
}

static inline int send(call_site site, mqd_t queue, const char *message, size_t size,
                       unsigned priority, const uint64_t *deadline)
{
    struct message_request request = {
        .priority = priority, .buffer = (uintptr_t)message, .size = size};
    if (priority >= MQ_PRIO_MAX)
        return -EINVAL;
    return cancellable_call(site, SYS_message_send, queue, &request, deadline);
}

static inline int receive(call_site site, mqd_t queue, char *buffer, size_t size,
                          unsigned *priority, const uint64_t *deadline)
{
    struct message_request request = {
        .buffer = (uintptr_t)buffer, .size = size, .flags = MESSAGE_FULL_ROOM};
    if (!priority)
        return cancellable_call(site, SYS_message_receive, queue, &request, deadline);
    request.flags |= MESSAGE_DESCRIBE;
    int result = cancellable_call(site, SYS_message_receive, queue, &request, deadline);
    if (result >= 0)
        *priority = request.priority;
    return result;
}

PUBLIC int mq_send(mqd_t queue, const char *message, size_t size, unsigned priority)
{
    return posix_result(send(CALL_SITE, queue, message, size, priority, WAIT_FOREVER));
}

PUBLIC ssize_t mq_receive(mqd_t queue, char *buffer, size_t size, unsigned *priority)
{
    return posix_result(receive(CALL_SITE, queue, buffer, size, priority, WAIT_FOREVER));
}

/*
 * As on Linux, these two wait for ever if `time` is NULL. A bad time counts as one that has passed,
 * since POSIX makes it an error only to a call that has to wait.
 */

PUBLIC int mq_timedsend(mqd_t queue, const char *message, size_t size, unsigned priority,
                        const struct timespec *time)
{
    uint64_t deadline = 0;
    int error = time ? __deadline(CLOCK_REALTIME, time, &deadline) : 0;
    int result = send(CALL_SITE, queue, message, size, priority, time ? &deadline : NULL);
    return posix_result(error && result == -ETIMEDOUT ? error : result);
}

PUBLIC ssize_t mq_timedreceive(mqd_t queue, char *restrict buffer, size_t size,
                               unsigned *restrict priority, const struct timespec *restrict time)
{
    uint64_t deadline = 0;
    int error = time ? __deadline(CLOCK_REALTIME, time, &deadline) : 0;
    int result = receive(CALL_SITE, queue, buffer, size, priority, time ? &deadline : NULL);
    return posix_result(error && result == -ETIMEDOUT ? error : result);
}
