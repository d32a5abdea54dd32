/* Random command lines through getopt and getopt_long, with their complaints. */
#include <getopt.h>
#include <unistd.h>

#include "dice.h"

int main(int argc, char **argv)
{
    static int flag;
    static const struct option options[] = {{"all", no_argument, NULL, 'a'},
                                            {"count", required_argument, NULL, 'n'},
                                            {"colour", optional_argument, NULL, 'c'},
                                            {"flag", no_argument, &flag, 7},
                                            {NULL}};
    setvbuf(stdout, NULL, _IONBF, 0);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    for (int rounds = begin(argv); rounds; rounds--) {
        const char *letters = PICK("abn:c::", "abn:c::", ":abn:", "+abn:", "-abn:");
        char *words[8] = {"program"};
        int count = 1 + below(7), use_long = below(2), option;
        for (int i = 1; i < count; i++) {
            words[i] = (char *)PICK("-a", "-ab", "-n", "-n5", "-bn", "-c", "-cx", "-z", "-", "--",
                                    "one", "two", "--all", "--al=1", "--count", "--cou=3",
                                    "--colour=red", "--flag", "--none");
            printf("%s ", words[i]);
        }
        printf("with %s %d:", letters, use_long);
        optind = flag = 0;
        while ((option = use_long ? getopt_long(count, words, letters, options, NULL)
                                  : getopt(count, words, letters)) != -1)
            printf(" %d,%s,%d,%d", option, optarg ? optarg : "", optind,
                   option == '?' || option == ':' ? optopt : flag);
        printf(" then %d:", optind);
        for (int i = 1; i < count; i++)
            printf(" %s", words[i]);
        putchar('\n');
    }
}
