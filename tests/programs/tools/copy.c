/* Prints a prompt, and then copies standard input to standard output. */
#include <unistd.h>

int main(void)
{
    char buffer[512];
    ssize_t size;

    write(STDOUT_FILENO, "ready\n", 6);
    while ((size = read(STDIN_FILENO, buffer, sizeof buffer)) > 0)
        write(STDOUT_FILENO, buffer, size);
    return size < 0;
}
