/* sleep: lets some of the guest's seconds pass, so that jobs in the background get on. */
#include <err.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv)
{
    char *end = NULL;
    double seconds = argc == 2 ? strtod(argv[1], &end) : 0;
    if (!end || end == argv[1] || *end || !(seconds >= 0 && seconds < 1e9))
        errx(2, "usage: sleep SECONDS");
    time_t whole = (time_t)seconds;
    return nanosleep(&(struct timespec){whole, (long)((seconds - whole) * 1e9)}, NULL);
}
