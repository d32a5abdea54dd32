/* Files, shared memory and named semaphores, in plain POSIX: it passes on Linux too. */
#include "check.h"

#define BOTH (PROT_READ | PROT_WRITE)

static void a_file_is_read_and_written_at_its_position(void)
{
    char text[16];
    struct stat status;
    FAILS(open("notes", O_RDONLY), ENOENT);
    FAILS(open("", O_RDWR | O_CREAT, 0666), ENOENT);
    umask(027);
    int fd = open("notes", O_RDWR | O_CREAT | O_EXCL, 0666);
    FAILS(open("notes", O_RDWR | O_CREAT | O_EXCL, 0666), EEXIST);
    assert(write(fd, "abc", 3) == 3 && lseek(fd, 5000, SEEK_CUR) == 5003 && write(fd, "z", 1) == 1);
    assert(stat("notes", &status) == 0 && status.st_size == 5004);
    assert(status.st_mode == (S_IFREG | 0640) && access("notes", R_OK | W_OK) == 0);
    assert(lseek(fd, -3, SEEK_END) == 5001 && read(fd, text, 9) == 3 && !memcmp(text, "\0\0z", 3));
    FAILS(lseek(fd, -1, SEEK_SET), EINVAL);
    assert(ftruncate(fd, 1) == 0 && read(fd, text, 9) == 0 && ftruncate(fd, 3) == 0);
    succeeds(IN_CHILD(lseek(fd, 0, SEEK_SET))); /* a child shares the position */
    assert(read(fd, text, 9) == 3 && !memcmp(text, "a\0\0", 3));
    assert(unlink("notes") == 0 && fstat(fd, &status) == 0 && status.st_nlink == 0);
    FAILS(access("notes", F_OK), ENOENT);
    close(fd);
}

static void streams_seek_and_append(void)
{
    int first, second;
    FILE *file = fopen("numbers", "w");
    assert(fprintf(file, "12 ") == 3 && fclose(file) == 0);
    file = fopen("numbers", "a+");
    assert(fprintf(file, "34\n") == 3);
    rewind(file);
    assert(fscanf(file, "%d", &first) == 1 && first == 12 && ftell(file) == 2);
    assert(fseek(file, 2, SEEK_CUR) == 0 && fscanf(file, "%d", &second) == 1 && second == 4);
    assert(fclose(file) == 0 && (file = fopen("numbers", "w+")) && fgetc(file) == EOF);
    assert(fclose(file) == 0 && remove("numbers") == 0 && !fopen("numbers", "r"));
    assert(errno == ENOENT);
}

static void shared_memory_is_found_by_name_and_outlives_it(void)
{
    int fd = shm_open("/turnstile-test", O_RDWR | O_CREAT | O_EXCL, 0600);
    assert(fcntl(fd, F_GETFD) == FD_CLOEXEC && ftruncate(fd, 8192) == 0);
    char *memory = mmap(NULL, 8192, BOTH, MAP_SHARED, fd, 0);
    assert(memory != MAP_FAILED && close(fd) == 0);
    succeeds(IN_CHILD(fd = shm_open("turnstile-test", O_RDWR, 0);
                      strcpy(mmap(NULL, 4096, BOTH, MAP_SHARED, fd, 4096), "second page")));
    fd = shm_open("/turnstile-test", O_RDONLY, 0);
    FAILS(mmap(NULL, 4096, BOTH, MAP_SHARED, fd, 0), EACCES);
    FAILS(ftruncate(fd, 0), EINVAL);
    assert(close(fd) == 0 && shm_unlink("/turnstile-test") == 0);
    FAILS(shm_unlink("/turnstile-test"), ENOENT);
    FAILS(shm_open("/a/b", O_RDWR | O_CREAT, 0600), EINVAL);
    assert(strcmp(memory + 4096, "second page") == 0 && munmap(memory, 8192) == 0);
}

static void a_named_semaphore_is_one_object_for_all(void)
{
    int value;
    assert(sem_open("/turnstile-test", 0) == SEM_FAILED && errno == ENOENT);
    assert(!sem_open("/turnstile-test", O_CREAT, 0600, SEM_VALUE_MAX + 1u) && errno == EINVAL);
    sem_t *sem = sem_open("/turnstile-test", O_CREAT, 0600, 1);
    assert(sem_open("/turnstile-test", O_CREAT, 0600, 7) == sem && sem_close(sem) == 0);
    assert(!sem_open("/turnstile-test", O_CREAT | O_EXCL, 0600, 1) && errno == EEXIST);
    pid_t child = IN_CHILD(sem_close(sem); sem = sem_open("/turnstile-test", 0);
                           assert(sem_wait(sem) == 0 && sem_wait(sem) == 0));
    assert(is_running(child) && sem_post(sem) == 0);
    succeeds(child);

    assert(sem_post(sem) == 0 && sem_close(sem) == 0);
    sem = sem_open("/turnstile-test", 0);
    assert(sem_unlink("/turnstile-test") == 0);
    sem_t *other = sem_open("/turnstile-test", O_CREAT, 0600, 5);
    assert(other != sem && sem_getvalue(sem, &value) == 0 && value == 1);
    assert(sem_getvalue(other, &value) == 0 && value == 5 && sem_unlink("/turnstile-test") == 0);
    assert(sem_close(sem) == 0 && sem_close(other) == 0);
    FAILS(sem_close(other), EINVAL);
}

static void racing_creators_initialize_a_semaphore_once(void)
{
    pid_t children[4];
    for (int round = 0; round < 10; round++) {
        for (int i = 0; i < 4; i++)
            children[i] =
                IN_CHILD(usleep(1000 - 150 * i);
                         assert(!sem_trywait(sem_open("/turnstile-race", O_CREAT, 0600, 4))));
        for (int i = 0; i < 4; i++)
            succeeds(children[i]);
        sem_t *sem = sem_open("/turnstile-race", 0);
        FAILS(sem_trywait(sem), EAGAIN);
        assert(sem_close(sem) == 0 && sem_unlink("/turnstile-race") == 0);
    }
}

static void a_system_v_segment_is_found_by_key_or_id(void)
{
    struct shmid_ds status;
    key_t key = ftok(".", 'T');
    FAILS(shmget(key, 100, 0), ENOENT);
    FAILS(shmget(key, 0, IPC_CREAT | 0600), EINVAL);
    int id = shmget(key, 100, IPC_CREAT | 0600), other = shmget(IPC_PRIVATE, 100, 0600);
    assert(id >= 0 && other >= 0 && other != id && shmget(key, 0, 0) == id);
    FAILS(shmget(key, 101, 0), EINVAL);
    FAILS(shmget(key, 100, IPC_CREAT | IPC_EXCL | 0600), EEXIST);
    succeeds(IN_CHILD(strcpy(shmat(id, NULL, 0), "keyed"); strcpy(shmat(other, NULL, 0), "own")));
    char *keyed = shmat(id, NULL, SHM_RDONLY), *own = shmat(other, NULL, 0);
    assert(shmctl(id, IPC_STAT, &status) == 0 && status.shm_segsz == 100);
    assert(shmctl(id, IPC_RMID, NULL) == 0 && shmctl(other, IPC_RMID, NULL) == 0);
    assert(strcmp(keyed, "keyed") == 0 && strcmp(own, "own") == 0);
    FAILS(shmdt(keyed + 1), EINVAL);
    assert(shmdt(keyed) == 0 && shmdt(own) == 0);
    FAILS(shmdt(own), EINVAL);
    FAILS(shmat(id, NULL, 0), EINVAL);
}

static void system_v_semaphores_change_together_or_not_at_all(void)
{
    unsigned short values[] = {1, 0, 1};
    int id = semget(IPC_PRIVATE, 3, 0600);
    struct sembuf both[] = {{0, -1, 0}, {1, -2, 0}};
    assert(semctl(id, 0, SETALL, values) == 0);
    pid_t taker = IN_CHILD(assert(semop(id, both, 2) == 0));
    pid_t zero = IN_CHILD(assert(semop(id, &(struct sembuf){2, 0, 0}, 1) == 0));
    pid_t killed = IN_CHILD(semop(id, &(struct sembuf){1, -5, 0}, 1));
    assert(semop(id, &(struct sembuf){1, 1, 0}, 1) == 0);
    assert(is_running(taker) && is_running(zero) && semctl(id, 0, GETVAL) == 1);
    end(killed);
    assert(semop(id, &(struct sembuf){1, 1, 0}, 1) == 0 && semctl(id, 2, SETVAL, 0) == 0);
    succeeds(taker);
    succeeds(zero);
    assert(semctl(id, 0, GETALL, values) == 0 && values[0] + values[1] + values[2] == 0);

    FAILS(semop(id, &(struct sembuf){0, -1, IPC_NOWAIT}, 1), EAGAIN);
    FAILS(semop(id, &(struct sembuf){3, 1, 0}, 1), EFBIG);
    FAILS(semop(id, (struct sembuf[]){{0, 32767, 0}, {0, 1, 0}}, 2), ERANGE);
    FAILS(semctl(id, 3, GETVAL), EINVAL);
    taker = IN_CHILD(FAILS(semop(id, both, 2), EIDRM));
    assert(is_running(taker) && semctl(id, 0, IPC_RMID) == 0);
    succeeds(taker);
    FAILS(semop(id, both, 1), EINVAL);
}

int main(void)
{
    RUN(a_file_is_read_and_written_at_its_position);
    RUN(streams_seek_and_append);
    RUN(shared_memory_is_found_by_name_and_outlives_it);
    RUN(a_named_semaphore_is_one_object_for_all);
    RUN(racing_creators_initialize_a_semaphore_once);
    RUN(a_system_v_segment_is_found_by_key_or_id);
    RUN(system_v_semaphores_change_together_or_not_at_all);
}
