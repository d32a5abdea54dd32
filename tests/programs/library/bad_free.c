/* Makes the mistake that its argument names. */
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    char *before = malloc(32), *block = malloc(32), *after = malloc(32), *large = malloc(1 << 20);
    char *volatile wild = strcmp(argv[1], "stack") == 0 ? (char *)&argc : block + 16;
    if (strcmp(argv[1], "twice") == 0)
        free(block), free(block);
    else if (strcmp(argv[1], "twice-merged") == 0)
        free(before), free(block), free(after), free(block);
    else if (strcmp(argv[1], "twice-large") == 0)
        free(large), free(large);
    else if (strcmp(argv[1], "overrun") == 0)
        memset(block, 'x', 40), free(block);
    else if (strcmp(argv[1], "after-free") == 0)
        free(block), *block = 'x', block = malloc(32);
    else
        free(wild);
}
