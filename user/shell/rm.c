/* rm: unlinks what `ls` lists: files, FIFOs, shared memory, named semaphores and queues. */
#include <err.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc < 2)
        errx(2, "usage: rm PATH...");
    for (int i = 1; i < argc; i++)
        if (unlink(argv[i]) < 0)
            err(1, "%s", argv[i]);
    return 0;
}
