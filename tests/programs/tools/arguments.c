/* Prints each argument in hexadecimal, on a line of its own. */
#include <stdio.h>

int main(int argc, char **argv)
{
    for (int index = 1; index < argc; index++) {
        for (const char *byte = argv[index]; *byte; byte++)
            printf("%02x", (unsigned char)*byte);
        printf("\n");
    }
    return 0;
}
