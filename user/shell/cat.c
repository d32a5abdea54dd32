/* cat: copies the files that it is given, or else its input, to its output. */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

static void copy(int fd, const char *name)
{
    char bytes[PIPE_BUF];
    for (ssize_t count; (count = read(fd, bytes, sizeof bytes)) != 0;)
        if (count < 0 || write(STDOUT_FILENO, bytes, count) != count)
            err(1, "%s", count < 0 ? name : "output");
}

int main(int argc, char **argv)
{
    if (argc == 1)
        copy(STDIN_FILENO, "input");
    for (int i = 1; i < argc; i++) {
        int fd = open(argv[i], O_RDONLY);
        if (fd < 0)
            err(1, "%s", argv[i]);
        copy(fd, argv[i]);
        close(fd);
    }
    return 0;
}
