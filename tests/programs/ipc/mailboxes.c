/* The mailboxes and direct messages of <turnstile.h>. */
#include "check.h"

#include <turnstile.h>

static ts_mailbox_t box;

static int received(void)
{
    int number;
    size_t size = sizeof number;
    assert(ts_mailbox_receive(&box, &number, &size) == 0 && size == sizeof number);
    return number;
}

static int try_to_send(int number)
{
    return ts_mailbox_trysend(&box, &number, sizeof number);
}

static void with_capacity_0_sender_and_receiver_must_meet(void)
{
    size_t size = 0;
    assert(ts_mailbox_init(&box, 0) == 0);
    assert(try_to_send(1) == EAGAIN && ts_mailbox_tryreceive(&box, NULL, &size) == EAGAIN);
    pid_t child = IN_CHILD(assert(ts_mailbox_send(&box, &(int){2}, sizeof(int)) == 0);
                           assert(received() == 3));
    assert(is_running(child) && ts_mailbox_tryreceive(&box, NULL, &size) == EMSGSIZE);
    assert(received() == 2 && is_running(child) && try_to_send(3) == 0);
    succeeds(child);
    assert(ts_mailbox_destroy(&box) == 0 && ts_mailbox_destroy(&box) == EBADF);
    assert(try_to_send(1) == EBADF && ts_mailbox_init(&box, -2) == EINVAL);
}

static void room_goes_to_the_waiting_sender_and_not_a_latecomer(void)
{
    assert(ts_mailbox_init(&box, 2) == 0);
    assert(try_to_send(1) == 0 && try_to_send(2) == 0 && try_to_send(0) == EAGAIN);
    pid_t child = IN_CHILD(assert(ts_mailbox_send(&box, &(int){3}, sizeof(int)) == 0));
    assert(is_running(child) && received() == 1 && try_to_send(0) == EAGAIN);
    assert(received() == 2 && received() == 3);
    succeeds(child);
    ts_mailbox_destroy(&box);
}

static void a_message_passes_over_a_receiver_with_too_small_a_buffer(void)
{
    char byte;
    size_t size = 1;
    assert(ts_mailbox_init(&box, TS_UNBOUNDED) == 0);
    pid_t small = IN_CHILD(assert(ts_mailbox_receive(&box, &byte, &size) == EMSGSIZE));
    assert(is_running(small));
    pid_t large = IN_CHILD(assert(received() == 7));
    assert(is_running(large) && try_to_send(7) == 0);
    succeeds(small);
    succeeds(large);
    ts_mailbox_destroy(&box);
}

static void the_most_urgent_receiver_is_served_first(void)
{
    pid_t children[3];
    assert(ts_mailbox_init(&box, 0) == 0);
    for (int i = 0; i < 3; i++) {
        children[i] = IN_CHILD(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){i + 1});
                               assert(received() == i));
        settle();
    }
    for (int i = 2; i >= 0; i--) {
        assert(try_to_send(i) == 0);
        succeeds(children[i]);
    }
    ts_mailbox_destroy(&box);
}

static void a_direct_receive_takes_only_from_the_process_it_names(void)
{
    char text[8];
    size_t size = sizeof text;
    pid_t parent = getpid(), sender;
    pid_t first = IN_CHILD(assert(ts_send_nowait(parent, "one", 4) == 0));
    succeeds(first);
    pid_t second = IN_CHILD(assert(ts_send(parent, "two", 4) == 0));
    assert(is_running(second));
    assert(ts_receive(second, text, &size, &sender) == 0 && !strcmp(text, "two") && size == 4);
    assert(sender == second);
    succeeds(second);
    assert(ts_receive_nowait(TS_ANY_PROCESS, text, &size, &sender) == 0 && sender == first);
    assert(ts_receive_nowait(TS_ANY_PROCESS, text, &size, NULL) == EAGAIN);
    assert(ts_receive(first, text, &size, NULL) == ESRCH && ts_send(first, "", 0) == ESRCH);
    assert(ts_receive(-1, text, &size, NULL) == ESRCH && ts_send_nowait(0, "", 0) == ESRCH);
}

static void the_end_of_a_process_frees_those_who_wait_for_it(void)
{
    size_t size = 0;
    pid_t silent = IN_CHILD(sleep(1000));
    pid_t sender = IN_CHILD(assert(ts_send(silent, "", 0) == ESRCH));
    pid_t receiver = IN_CHILD(assert(ts_receive(silent, NULL, &size, NULL) == ESRCH));
    assert(is_running(sender) && is_running(receiver));
    end(silent);
    succeeds(sender);
    succeeds(receiver);
}

static void bad_pointers_give_efault(void)
{
    int ends[2];
    size_t size = sizeof(int);
    void *const bad[] = {(void *)4, (void *)0x100000, (void *)-2};
    assert(ts_mailbox_init(&box, 1) == 0 && pipe(ends) == 0 && write(ends[1], "x", 1) == 1);
    int file = open("file", O_RDWR | O_CREAT, 0600);
    for (int i = 0; i < 3; i++) {
        assert(ts_mailbox_send(&box, bad[i], 4) == EFAULT);
        assert(ts_mailbox_send(&box, bad[i], 5000) == EFAULT);
        assert(try_to_send(1) == 0 && ts_mailbox_receive(&box, bad[i], &size) == EFAULT);
        FAILS(pipe(bad[i]), EFAULT);
        FAILS(read(ends[0], bad[i], 1), EFAULT);
        FAILS(write(ends[1], bad[i], 1), EFAULT);
        FAILS(write(file, bad[i], 1), EFAULT);
    }
    assert(lseek(file, 0, SEEK_END) == 0 && read(ends[0], &size, 4) == 1 && dup(0) == file + 1);
}

int main(void)
{
    RUN(with_capacity_0_sender_and_receiver_must_meet);
    RUN(room_goes_to_the_waiting_sender_and_not_a_latecomer);
    RUN(a_message_passes_over_a_receiver_with_too_small_a_buffer);
    RUN(the_most_urgent_receiver_is_served_first);
    RUN(a_direct_receive_takes_only_from_the_process_it_names);
    RUN(the_end_of_a_process_frees_those_who_wait_for_it);
    RUN(bad_pointers_give_efault);
}
