/* Reaches each limit of docs/limits.md, and checks that nothing is left behind. */
#include "check.h"

#include <turnstile.h>

static char name[PATH_MAX + 2], bytes[TS_MESSAGE_MAX + 1];

static const char *numbered(int number)
{
    sprintf(name, "/%d", number);
    return name;
}

static const char *of_length(int length)
{
    memset(name, 'x', length);
    name[0] = '/';
    name[length] = '\0';
    return name;
}

/* Leaves no frame free, for as long as this process lives. */
static void take_all_memory(size_t spare)
{
    void *kept = spare ? mmap(NULL, spare, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) : NULL;
    for (size_t size = 64 << 20; size >= 4096;)
        if (mmap(NULL, size, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED)
            size /= 2;
    if (kept)
        munmap(kept, spare);
}

static void descriptors(void)
{
    int last = 2, ends[2];
    ts_mailbox_t box;
    for (int fd; (fd = dup(0)) >= 0;)
        last = fd;
    assert(errno == EMFILE && last == 255 && sysconf(_SC_OPEN_MAX) == 256);
    FAILS(dup2(0, 256), EBADF);
    FAILS(mq_open("/queue", O_RDWR | O_CREAT, 0600, NULL), EMFILE);
    FAILS(open("file", O_RDWR | O_CREAT, 0600), EMFILE);
    FAILS(access("file", F_OK), ENOENT);
    assert(ts_mailbox_init(&box, 1) == EMFILE);
    close(last);
    FAILS(pipe(ends), EMFILE);
    assert(dup(0) == last);
}

static void names(void)
{
    for (int i = 0; i < 1024; i++)
        assert(close(creat(numbered(i), 0600)) == 0);
    FAILS(mkfifo("one-more", 0600), ENOSPC);
    FAILS(shm_open("/one-more", O_RDWR | O_CREAT, 0600), ENOSPC);
    FAILS(msgget(IPC_PRIVATE, 0600), ENOSPC);
    for (int i = 0; i < 1024; i++)
        assert(unlink(numbered(i)) == 0);
}

static void lengths_of_names(void)
{
    assert(mkfifo(of_length(319), 0600) == 0 && unlink(name) == 0);
    FAILS(mkfifo(of_length(320), 0600), ENAMETOOLONG);
    assert(mq_open(of_length(1 + NAME_MAX), O_CREAT, 0600, NULL) >= 0 && mq_unlink(name) == 0);
    FAILS(mq_open(of_length(2 + NAME_MAX), O_CREAT, 0600, NULL), ENAMETOOLONG);
    FAILS(shm_unlink(of_length(PATH_MAX + 1)), ENAMETOOLONG);
    FAILS(execl(of_length(255), "x", NULL), ENOENT);
    FAILS(execl(of_length(256), "x", NULL), ENAMETOOLONG);
}

static void open_semaphores(void)
{
    sem_t *last = NULL;
    assert(semctl(semget(IPC_PRIVATE, 250, 0600), 0, IPC_RMID) == 0);
    FAILS(semget(IPC_PRIVATE, 251, 0600), EINVAL);
    for (int i = 0; i < 256; i++)
        assert((last = sem_open(numbered(i), O_CREAT, 0600, 0)));
    assert(sem_open(name, O_CREAT, 0600, 0) == last);
    assert(!sem_open("/one-more", O_CREAT, 0600, 0) && errno == EMFILE);
    FAILS(sem_unlink("/one-more"), ENOENT);
    for (int i = 0; i < 256; i++)
        assert(sem_unlink(numbered(i)) == 0);
}

static void size_of_a_file(void)
{
    int fd = creat("file", 0600);
    unlink("file");
    FAILS(ftruncate(fd, (256 << 20) + 1), EFBIG);
    assert(lseek(fd, 256 << 20, SEEK_SET) == 256 << 20);
    FAILS(write(fd, "x", 1), EFBIG);
    FAILS(lseek(fd, INT_MAX, SEEK_CUR), EOVERFLOW);
    FAILS(shmget(IPC_PRIVATE, (256 << 20) + 1, 0600), EINVAL);
    FAILS(mmap(NULL, (256 << 20) + 1, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0), ENOMEM);
}

static void messages(void)
{
    ts_mailbox_t box;
    assert(ts_mailbox_init(&box, 2) == 0 && ts_mailbox_send(&box, bytes, TS_MESSAGE_MAX) == 0);
    assert(ts_mailbox_send(&box, bytes, TS_MESSAGE_MAX + 1) == EMSGSIZE);
    struct mq_attr attributes = {.mq_maxmsg = 1, .mq_msgsize = TS_MESSAGE_MAX + 1};
    FAILS(mq_open("/queue", O_CREAT, 0600, &attributes), EINVAL);

    int id = msgget(IPC_PRIVATE, 0600);
    bytes[0] = 1;
    FAILS(msgsnd(id, bytes, 8193, 0), EINVAL);
    for (int i = 0; i < 1024; i++)
        assert(msgsnd(id, bytes, i ? 1 : 8192, IPC_NOWAIT) == 0);
    FAILS(msgsnd(id, bytes, 1, IPC_NOWAIT), EAGAIN);
    msgctl(id, IPC_RMID, NULL);
}

static void arguments(void)
{
    static char argument[65536];
    memset(argument, 'x', sizeof argument - 1);
    FAILS(execl("limits", argument, NULL), E2BIG);
}

static void held_locks(void)
{
    pthread_mutex_t *mutexes = calloc(16384 + 1, sizeof *mutexes);
    int held = 0, error;
    for (int i = 0; i <= 16384; i++)
        mutexes[i].__object.name[0] = 'm'; /* which spares it the search for a name */
    while ((error = pthread_mutex_lock(&mutexes[held])) == 0)
        assert(++held <= 16384);
    assert(error == ENOMEM && held > 16384 - 16); /* the library's own locks count too */
}

static void memory(void)
{
    ts_mailbox_t box;
    int ends[2], count = 0, error, fd = creat("file", 0600);
    assert(unlink("file") == 0 && pipe(ends) == 0 && ts_mailbox_init(&box, TS_UNBOUNDED) == 0);
    take_all_memory(256 * 1024);
    while ((error = ts_mailbox_send(&box, &count, sizeof count)) == 0)
        count++;
    assert(error == ENOMEM && count > 1000);
    assert(ts_send_nowait(getpid(), bytes, 9000) == ENOMEM);
    assert(write(ends[1], bytes, 9000) == 4096);
    FAILS(write(ends[1], bytes, 1), ENOMEM);
    FAILS(pipe(ends), ENOMEM);
    FAILS(write(fd, "x", 1), ENOSPC);
    FAILS(ftruncate(fd, 1), ENOMEM);
    FAILS(shmget(IPC_PRIVATE, 1, 0600), ENOMEM);
    FAILS(fork(), ENOMEM);
    for (int i = 0, number; i < count / 2; i++)
        assert(ts_mailbox_receive(&box, &number, &(size_t){sizeof number}) == 0 && number == i);
    assert(pipe(ends) == 0);
}

/* Each child is killed at another moment of its work. */
static void kills(void)
{
    static ts_mailbox_t box;
    size_t size;
    int ends[2];
    assert(ts_mailbox_init(&box, 1) == 0 && mkfifo("fifo", 0600) == 0);
    for (int round = 0; round < 150; round++) {
        pid_t talker = IN_CHILD(for (;;) {
            assert(pipe(ends) == 0 && write(ends[1], bytes, 5000) == 5000);
            close(ends[0]), close(ends[1]);
            ts_mailbox_send(&box, bytes, 5000);
            close(open("fifo", O_WRONLY));
            sem_close(sem_open("/sem", O_CREAT, 0600, 1)), sem_unlink("/sem");
        });
        pid_t listener = IN_CHILD(for (;;) {
            ts_mailbox_receive(&box, bytes, (size = sizeof bytes, &size));
            ts_send_nowait(talker, bytes, 100);
            close(open("fifo", O_RDONLY));
        });
        usleep(round);
        end(round % 2 ? talker : listener);
        end(round % 2 ? listener : talker);
    }
    sem_unlink("/sem");
    unlink("fifo");
}

static void *sleeper(void *unused)
{
    sleep(1000);
    return unused;
}

static void threads(void)
{
    pthread_t thread;
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, PTHREAD_STACK_MIN);
    while (pthread_create(&thread, &small, sleeper, NULL) == 0)
        continue;
    assert(ts_system_info().threads == 4096);
    FAILS(fork(), EAGAIN);
}

static void processes(void)
{
    int ends[2], count = 1;
    assert(pipe(ends) == 0);
    for (pid_t child; (child = fork()) >= 0; count++) {
        if (child == 0) {
            close(ends[1]);
            _exit(read(ends[0], bytes, 1));
        }
    }
    assert(errno == ENOMEM);
    printf("%d\n", count);
    close(ends[1]);
    while (wait(NULL) > 0)
        continue;
}

static void in_a_child(void (*test)(void))
{
    succeeds(IN_CHILD()); /* so that what a first fork touches does not count */
    unsigned before = ts_system_info().free_frames;
    succeeds(IN_CHILD(test()));
    assert(ts_system_info().free_frames == before);
}

#define REACH(test) (in_a_child(test), puts(#test))

int main(int argc, char **argv)
{
    if (argc > 1) {
        in_a_child(strcmp(argv[1], "kills") == 0 ? kills : processes);
        return 0;
    }
    REACH(descriptors);
    REACH(names);
    REACH(lengths_of_names);
    REACH(open_semaphores);
    REACH(size_of_a_file);
    REACH(messages);
    REACH(arguments);
    REACH(held_locks);
    REACH(threads);
    REACH(memory);
}
