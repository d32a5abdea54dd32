/* Takes for itself names that the library also has, as course programs do. */
#include <stdio.h>
#include <stdlib.h>

int read, write = 2, time, index, clock, format_to_sink;

int wait(int *semaphore)
{
    return --*semaphore;
}

int signal(int *semaphore)
{
    return ++*semaphore;
}

int sleep(void)
{
    return 40;
}

int strlen(int number)
{
    return number;
}

int main(void)
{
    int *number = malloc(sizeof *number);
    char line[8];
    gets(line); /* no header declares it, but old programs call it */
    sscanf(line, "%d", number);
    wait(number), signal(number), signal(number);
    printf("%d %d\n", *number, read + write + time + index + clock + format_to_sink + sleep());
    puts(strlen(1) ? "done" : "");
}
