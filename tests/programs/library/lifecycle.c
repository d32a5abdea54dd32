/* What runs before and after main and around fork, and how a process's end is seen. */
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define SAYS(name, ...)                                                                            \
    __attribute__((__VA_ARGS__)) static void name(void)                                            \
    {                                                                                              \
        puts(#name);                                                                               \
    }

SAYS(constructor, constructor)
SAYS(early_constructor, constructor(200))
SAYS(destructor, destructor)
SAYS(late_destructor, destructor(200))
SAYS(first_registered)
SAYS(registered_during_exit)
SAYS(old_prepare)
SAYS(new_prepare)
SAYS(old_child)
SAYS(new_child)

static __thread int initialized = 7;
static __thread _Alignas(64) char aligned[3];

static void registers_another(void)
{
    atexit(registered_during_exit);
}

static void *show_own_variables(void *unused)
{
    printf("%d %d %d %d\n", initialized++, aligned[2]++, (int)((size_t)aligned % 64), errno);
    errno = EPIPE;
    return unused;
}

static void show_end(pid_t pid)
{
    int status, same = waitpid(pid, &status, 0) == pid;
    printf("%d %d %d %d %d\n", same, WIFEXITED(status), WEXITSTATUS(status), WIFSIGNALED(status),
           WTERMSIG(status));
}

static void show_processes(void)
{
    pid_t pid = fork();
    if (pid == 0)
        raise(SIGCHLD), raise(SIGTERM);
    show_end(pid);
    if ((pid = fork()) == 0)
        for (;;)
            pause();
    printf("%d\n", waitpid(pid, NULL, WNOHANG));
    kill(pid, SIGKILL);
    show_end(pid);

    int *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pthread_atfork(old_prepare, NULL, old_child);
    pthread_atfork(new_prepare, NULL, new_child);
    if ((pid = fork()) == 0)
        *shared = getppid(), exit(258);
    show_end(pid);
    printf("%d %d\n", *shared == getpid(), syscall(SYS_gettid) == getpid());
    printf("%d\n", munmap(shared, sizeof *shared));
    int result = wait(NULL);
    printf("%d %m\n", result);
    result = execlp("no-such-program", "name", "argument", NULL);
    printf("%d %m\n", result);
}

static void show_environment(void)
{
    setenv("SEAT", "1", 0);
    setenv("SEAT", "2", 0);
    putenv("SEATS=3");
    printf("%s %s\n", getenv("SEAT"), getenv("SEATS"));
    unsetenv("SEAT");
    setenv("SEATS", "4", 1);
    printf("%d %s %d\n", !getenv("SEAT"), getenv("SEATS"), setenv("A=B", "", 1));
}

int main(void)
{
    static jmp_buf back;
    atexit(first_registered);
    atexit(registers_another);
    if (setjmp(back) == 0)
        longjmp(back, 0);

    pthread_t thread;
    errno = EDOM;
    show_own_variables(NULL);
    errno = EDOM;
    pthread_create(&thread, NULL, show_own_variables, NULL);
    pthread_join(thread, NULL);
    show_own_variables(NULL);
    show_environment();
    show_processes();
}

__attribute__((constructor(101))) static void unbuffer(void)
{
    setbuf(stdout, NULL);
}
