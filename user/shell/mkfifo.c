/* mkfifo: makes named pipes. */
#include <err.h>
#include <sys/stat.h>

int main(int argc, char **argv)
{
    if (argc < 2)
        errx(2, "usage: mkfifo PATH...");
    for (int i = 1; i < argc; i++)
        if (mkfifo(argv[i], 0666) < 0)
            err(1, "%s", argv[i]);
    return 0;
}
