/* Never ends. With an argument, it never stops printing either. */
#include <stdio.h>

int main(int argc, char **argv)
{
    printf("started\n");
    fflush(stdout);
    for (unsigned line = 0;; line++) {
        if (argc > 1)
            printf("%s %u\n", argv[1], line);
    }
}
