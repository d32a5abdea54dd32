/* Reads standard input to its end by a random mixture of calls. */
#include <errno.h>
#include <unistd.h>

#include "dice.h"

static void read_something(FILE *in)
{
    static char *line;
    static size_t capacity;
    char text[64] = "";
    int number = 0, result;
    switch (below(7)) {
    case 0:
        printf("fgetc %d\n", fgetc(in));
        break;
    case 1:
        result = fgets(text, below(40), in) != NULL;
        printf("fgets %d %s\n", result, text);
        break;
    case 2:
        result = getdelim(&line, &capacity, "\n\n,"[below(3)], in);
        printf("getdelim %d %s\n", result, result < 0 ? "" : line);
        break;
    case 3:
        result = fread(text, 3, below(9), in);
        printf("fread %d %.*s\n", result, 3 * result, text);
        break;
    case 4:
        printf("ungetc %d\n", ungetc(getc(in), in));
        break;
    default:
        result = fscanf(in, "%d%9s", &number, text);
        printf("fscanf %d %d %s\n", result, number, text);
    }
}

int main(int argc, char **argv)
{
    begin(argv);
    setbuf(stdout, NULL);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    FILE *in = fdopen(dup(STDIN_FILENO), "r");
    while (!feof(in))
        read_something(in);

    printf("%d\n", ungetc('x', in));
    printf("%d\n", feof(in));
    printf("%d\n", fgetc(in));
    printf("%d\n", fputc('x', in));
    perror("fputc");
    printf("%d\n", !ferror(in));
    clearerr(in);
    printf("%d\n", ferror(in));
    printf("%d\n", fclose(in));
    printf("%d\n", fdopen(77, "r") == NULL);
    perror("fdopen");
    printf("%d\n", puts("puts"));
    printf("%d\n", fputs("fputs", stdout));
    printf("%zu\n", fwrite("fwrite", 2, 3, stdout));
    printf("%d\n", dprintf(STDOUT_FILENO, "%s", "dprintf"));
    printf("%d\n", fclose(stderr));
    printf("%d\n", fprintf(stderr, "lost"));
}
