/* POSIX's and System V's message queues: it passes on Linux too. */
#include "check.h"

#define NAME "/turnstile-test"

static char buffer[8192];

static mqd_t fresh_queue(int flags, long capacity, long size)
{
    struct mq_attr attributes = {.mq_maxmsg = capacity, .mq_msgsize = size};
    mq_unlink(NAME);
    return mq_open(NAME, O_CREAT | flags, 0600, &attributes);
}

static void expect(mqd_t queue, const char *text, unsigned priority)
{
    unsigned found;
    assert(mq_receive(queue, buffer, sizeof buffer, &found) == (ssize_t)strlen(text));
    assert(memcmp(buffer, text, strlen(text)) == 0 && found == priority);
}

static void the_most_urgent_leaves_first_and_equals_in_order(void)
{
    mqd_t queue = fresh_queue(O_RDWR, 5, 8);
    struct mq_attr attributes;
    assert(!mq_send(queue, "a", 1, 1) && !mq_send(queue, "bb", 2, 9) && !mq_send(queue, "", 0, 1));
    assert(!mq_send(queue, "dddd", 4, 9) && !mq_send(queue, "e", 1, MQ_PRIO_MAX - 1));
    assert(mq_getattr(queue, &attributes) == 0 && attributes.mq_curmsgs == 5);
    assert(attributes.mq_maxmsg == 5 && attributes.mq_msgsize == 8 && attributes.mq_flags == 0);
    expect(queue, "e", MQ_PRIO_MAX - 1);
    expect(queue, "bb", 9);
    expect(queue, "dddd", 9);
    expect(queue, "a", 1);
    expect(queue, "", 1);
    mq_close(queue);
}

static void wrong_calls_give_posixs_errors(void)
{
    FAILS(fresh_queue(O_RDWR, 0, 8), EINVAL);
    FAILS(fresh_queue(O_RDWR, 1, -1), EINVAL);
    FAILS(mq_open(NAME, O_RDWR), ENOENT);
    FAILS(mq_open("no-slash", O_RDWR | O_CREAT, 0600, NULL), EINVAL);
    mqd_t sending = fresh_queue(O_WRONLY | O_NONBLOCK, 1, 8), receiving = mq_open(NAME, O_RDONLY);
    FAILS(mq_open(NAME, O_RDWR | O_CREAT | O_EXCL, 0600, NULL), EEXIST);
    FAILS(mq_send(receiving, "x", 1, 0), EBADF);
    FAILS(mq_receive(sending, buffer, 8, NULL), EBADF);
    FAILS(mq_send(STDOUT_FILENO, "x", 1, 0), EBADF);
    FAILS(mq_send(sending, buffer, 9, 0), EMSGSIZE);
    FAILS(mq_send(sending, "x", 1, MQ_PRIO_MAX), EINVAL);
    assert(mq_send(sending, "x", 1, 0) == 0);
    FAILS(mq_send(sending, "y", 1, 0), EAGAIN);
    FAILS(mq_receive(receiving, buffer, 7, NULL), EMSGSIZE);
    expect(receiving, "x", 0);
    assert(mq_setattr(receiving, &(struct mq_attr){.mq_flags = O_NONBLOCK}, NULL) == 0);
    FAILS(mq_receive(receiving, buffer, 8, NULL), EAGAIN);
    assert(mq_close(sending) == 0 && mq_close(receiving) == 0);
    FAILS(mq_close(sending), EBADF);
}

static void a_wait_that_times_out_changes_nothing(void)
{
    mqd_t queue = fresh_queue(O_RDWR, 1, 8);
    struct timespec deadline, now;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    FAILS(mq_timedreceive(queue, buffer, 8, NULL, &deadline), ETIMEDOUT);
    clock_gettime(CLOCK_REALTIME, &now);
    assert(now.tv_sec > deadline.tv_sec ||
           (now.tv_sec == deadline.tv_sec && now.tv_nsec >= deadline.tv_nsec));
    assert(mq_timedsend(queue, "in", 2, 0, &deadline) == 0);
    FAILS(mq_timedsend(queue, "late", 4, 0, &deadline), ETIMEDOUT);
    FAILS(mq_timedsend(queue, "bad", 3, 0, &(struct timespec){0, -1}), EINVAL);
    expect(queue, "in", 0);
    FAILS(mq_timedreceive(queue, buffer, 8, NULL, &deadline), ETIMEDOUT);
    mq_close(queue);
}

static void blocked_senders_go_in_turn_and_a_killed_one_sends_nothing(void)
{
    mqd_t queue = fresh_queue(O_RDWR, 1, 8);
    const char *texts[] = {"first", "killed", "last"};
    pid_t senders[3];
    assert(mq_send(queue, "full", 4, 0) == 0);
    for (int i = 0; i < 3; i++) {
        senders[i] = IN_CHILD(assert(mq_send(queue, texts[i], strlen(texts[i]), 0) == 0));
        assert(is_running(senders[i]));
    }
    end(senders[1]);
    expect(queue, "full", 0);
    expect(queue, "first", 0);
    expect(queue, "last", 0);
    succeeds(senders[0]);
    succeeds(senders[2]);
    mq_close(queue);
}

static void *wait_in_vain(void *queue)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    FAILS(mq_timedreceive(*(mqd_t *)queue, buffer, 8, NULL, &deadline), ETIMEDOUT);
    return NULL;
}

static void a_queue_lasts_as_long_as_a_thread_waits_in_it(void)
{
    mqd_t queue = fresh_queue(O_RDWR, 1, 8);
    pthread_t waiter;
    assert(pthread_create(&waiter, NULL, wait_in_vain, &queue) == 0);
    settle();
    assert(mq_close(queue) == 0 && mq_unlink(NAME) == 0);
    mqd_t successor = fresh_queue(O_RDWR, 1, 8);
    assert(mq_send(successor, "new", 3, 0) == 0 && pthread_join(waiter, NULL) == 0);
    expect(successor, "new", 0);
    mq_close(successor);
}

static void messages_of_every_size_arrive_whole(void)
{
    static char sent[sizeof buffer];
    static const int sizes[] = {0, 1, 31, 32, 33, 1024, 1025, 4095, 4096, 4097, 8192};
    mqd_t queue = fresh_queue(O_RDWR, 2, sizeof buffer);
    for (size_t i = 0; i < sizeof sent; i++)
        sent[i] = (char)(i % 251);
    pid_t sender =
        IN_CHILD(for (int i = 0; i < 11; i++) assert(!mq_send(queue, sent, sizes[i], 0)));
    for (int i = 0; i < 11; i++) {
        memset(buffer, 0, sizeof buffer);
        assert(mq_receive(queue, buffer, sizeof buffer, NULL) == sizes[i]);
        assert(memcmp(buffer, sent, sizes[i]) == 0);
    }
    succeeds(sender);
    assert(mq_close(queue) == 0 && mq_unlink(NAME) == 0);
}

static void system_v_receivers_choose_by_type(void)
{
    struct {
        long type;
        char text[8];
    } message;
    struct msqid_ds status;
    int id = msgget(IPC_PRIVATE, 0600);
    for (const char *type = "3212"; *type; type++) {
        message.type = *type - '0';
        assert(msgsnd(id, &message, strlen(strcpy(message.text, type)), 0) == 0);
    }
    assert(msgctl(id, IPC_STAT, &status) == 0 && status.msg_qnum == 4);
    FAILS(msgrcv(id, &message, 8, 4, IPC_NOWAIT), ENOMSG);
    FAILS(msgrcv(id, &message, 2, 2, 0), E2BIG);
    assert(msgrcv(id, &message, 8, -3, 0) == 2 && message.type == 1);
    assert(msgrcv(id, &message, 2, 2, MSG_NOERROR) == 2 && !memcmp(message.text, "21", 2));
    assert(msgrcv(id, &message, 8, 0, 0) == 4 && message.type == 3);
    pid_t child = IN_CHILD(FAILS(msgrcv(id, &message, 8, 7, 0), EIDRM));
    assert(is_running(child) && msgctl(id, IPC_RMID, NULL) == 0);
    succeeds(child);
    FAILS(msgsnd(id, &message, 1, 0), EINVAL);
}

int main(void)
{
    RUN(the_most_urgent_leaves_first_and_equals_in_order);
    RUN(wrong_calls_give_posixs_errors);
    RUN(a_wait_that_times_out_changes_nothing);
    RUN(blocked_senders_go_in_turn_and_a_killed_one_sends_nothing);
    RUN(a_queue_lasts_as_long_as_a_thread_waits_in_it);
    RUN(messages_of_every_size_arrive_whole);
    RUN(system_v_receivers_choose_by_type);
}
