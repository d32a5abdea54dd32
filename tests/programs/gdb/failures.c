/* Fails in the way that its argument names. */
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static int mark = 1;

static void crash(int *pointer)
{
    *pointer = 1; /* crashes */
}

int main(int argc, char **argv)
{
    const char *way = argv[argc - 1];
    if (strcmp(way, "assertion") == 0)
        assert(mark == 0); /* asserts */
    if (strcmp(way, "fault") == 0)
        crash(NULL);
    if (strcmp(way, "child") == 0) {
        int *shared = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        if (fork() == 0) {
            mark = *shared = 2;
            crash(NULL);
        }
        wait(NULL);
        mark = 3;
    }
    if (strcmp(way, "exec") == 0) {
        if (fork() == 0)
            execlp("stepping", "stepping", NULL);
        wait(NULL);
        return 0; /* has waited */
    }
    while (strcmp(way, "forever") == 0) {
    }
    return 3; /* exits */
}
