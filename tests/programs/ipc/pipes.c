/* Pipes and FIFOs, in plain POSIX: it passes on Linux too, with SIGPIPE ignored. */
#include "check.h"

#define CAPACITY 65536

static char big[3 * CAPACITY];

static void the_end_comes_when_the_last_writer_closes(void)
{
    int ends[2];
    char text[8];
    assert(pipe(ends) == 0);
    int copy = dup(ends[1]);
    assert(write(ends[1], "abc", 3) == 3 && close(ends[1]) == 0);
    assert(read(ends[0], text, 2) == 2 && read(ends[0], text + 2, 6) == 1);
    assert(memcmp(text, "abc", 3) == 0);
    pid_t reader = IN_CHILD(close(copy); assert(read(ends[0], text, 8) == 0));
    assert(is_running(reader));
    close(copy);
    succeeds(reader);
    close(ends[0]);
}

static void each_end_does_one_thing(void)
{
    int ends[2];
    struct stat status;
    assert(pipe(ends) == 0);
    FAILS(write(ends[0], "x", 1), EBADF);
    FAILS(read(ends[1], big, 1), EBADF);
    FAILS(lseek(ends[0], 0, SEEK_SET), ESPIPE);
    FAILS(ftruncate(ends[1], 0), EINVAL);
    assert(read(ends[0], big, 0) == 0 && write(ends[1], big, 0) == 0);
    assert(fstat(ends[0], &status) == 0 && S_ISFIFO(status.st_mode));
    assert(fcntl(ends[0], F_GETFL) == O_RDONLY && fcntl(ends[1], F_GETFL) == O_WRONLY);
    close(ends[0]);
    FAILS(write(ends[1], "x", 1), EPIPE);
    close(ends[1]);
}

static void a_blocked_writer_learns_that_the_reader_has_gone(void)
{
    int ends[2];
    assert(pipe(ends) == 0);
    pid_t writer = IN_CHILD(close(ends[0]); assert(write(ends[1], big, sizeof big) == CAPACITY);
                            FAILS(write(ends[1], big, 1), EPIPE));
    assert(is_running(writer));
    close(ends[0]);
    succeeds(writer);
    close(ends[1]);
}

static void without_blocking_a_small_write_is_all_or_nothing(void)
{
    int ends[2];
    assert(pipe2(ends, O_NONBLOCK) == 0);
    FAILS(read(ends[0], big, 1), EAGAIN);
    assert(write(ends[1], big, CAPACITY - 10) == CAPACITY - 10);
    FAILS(write(ends[1], big, 11), EAGAIN);
    assert(write(ends[1], big, 10) == 10);
    FAILS(write(ends[1], big, sizeof big), EAGAIN);
    assert(read(ends[0], big, sizeof big) == CAPACITY);
    assert(write(ends[1], big, sizeof big) == CAPACITY);
    close(ends[0]);
    close(ends[1]);
}

static void read_fully(int fd, char *to, size_t size)
{
    for (ssize_t count; size > 0; to += count, size -= count)
        assert((count = read(fd, to, size < 1000 ? size : 1000)) > 0);
}

static void writes_up_to_pipe_buf_are_never_mixed(void)
{
    int ends[2];
    pid_t writers[3];
    assert(pipe(ends) == 0);
    for (int i = 0; i < 3; i++)
        writers[i] = IN_CHILD(memset(big, i, PIPE_BUF); for (int n = 0; n < 20; n++)
                                  assert(write(ends[1], big, PIPE_BUF - i) == PIPE_BUF - i));
    settle();
    for (int n = 0; n < 60; n++) {
        read_fully(ends[0], big, 1);
        read_fully(ends[0], big + 1, PIPE_BUF - big[0] - 1);
        assert(memcmp(big, big + 1, PIPE_BUF - big[0] - 1) == 0);
    }
    for (int i = 0; i < 3; i++)
        succeeds(writers[i]);
    close(ends[0]);
    close(ends[1]);
}

static void a_long_write_arrives_in_order(void)
{
    static char received[sizeof big];
    int ends[2];
    assert(pipe(ends) == 0);
    for (size_t i = 0; i < sizeof big; i++)
        big[i] = (char)(i % 251);
    pid_t writer = IN_CHILD(assert(write(ends[1], big, sizeof big) == sizeof big));
    read_fully(ends[0], received, sizeof received);
    assert(memcmp(big, received, sizeof big) == 0);
    succeeds(writer);
    close(ends[0]);
    close(ends[1]);
}

static void a_fifos_open_waits_for_the_other_end(void)
{
    assert(mkfifo("fifo", 0600) == 0);
    FAILS(mkfifo("./fifo", 0600), EEXIST);
    FAILS(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
    pid_t reader = IN_CHILD(int fd = open("fifo", O_RDONLY); assert(read(fd, big, 9) == 2);
                            assert(read(fd, big, 9) == 0));
    assert(is_running(reader));
    int fd = open("fifo", O_WRONLY | O_NONBLOCK);
    assert(write(fd, "hi", 2) == 2 && close(fd) == 0);
    succeeds(reader);

    pid_t writer = IN_CHILD(open("fifo", O_WRONLY));
    assert(is_running(writer));
    end(writer);
    fd = open("fifo", O_RDONLY | O_NONBLOCK);
    assert(read(fd, big, 1) == 0); /* the killed writer no longer counts */
    close(fd);
}

static void a_fifo_keeps_no_bytes_once_all_have_closed_it(void)
{
    int fd = open("fifo", O_RDWR);
    assert(write(fd, "old", 3) == 3 && close(fd) == 0);
    fd = open("fifo", O_RDWR | O_NONBLOCK);
    FAILS(read(fd, big, 3), EAGAIN);
    assert(unlink("fifo") == 0);
    FAILS(open("fifo", O_RDWR), ENOENT);
    assert(write(fd, "new", 3) == 3 && read(fd, big, 9) == 3);
    close(fd);
}

static void *read_for_ever(void *fd)
{
    read(*(int *)fd, big, 1);
    return NULL;
}

static void *open_for_ever(void *path)
{
    open(path, O_RDONLY);
    return NULL;
}

static void cancel(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    void *result;
    assert(pthread_create(&thread, NULL, function, argument) == 0);
    settle();
    assert(pthread_cancel(thread) == 0 && pthread_join(thread, &result) == 0);
    assert(result == PTHREAD_CANCELED);
}

static void reading_and_opening_can_be_cancelled(void)
{
    int ends[2];
    assert(pipe(ends) == 0 && mkfifo("fifo", 0600) == 0);
    cancel(read_for_ever, ends);
    cancel(open_for_ever, "fifo");
    FAILS(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
    assert(unlink("fifo") == 0);
}

int main(void)
{
    RUN(the_end_comes_when_the_last_writer_closes);
    RUN(each_end_does_one_thing);
    RUN(a_blocked_writer_learns_that_the_reader_has_gone);
    RUN(without_blocking_a_small_write_is_all_or_nothing);
    RUN(writes_up_to_pipe_buf_are_never_mixed);
    RUN(a_long_write_arrives_in_order);
    RUN(a_fifos_open_waits_for_the_other_end);
    RUN(a_fifo_keeps_no_bytes_once_all_have_closed_it);
    RUN(reading_and_opening_can_be_cancelled);
}
