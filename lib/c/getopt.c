/* Options on the command line. As on Linux they may follow the operands, which are moved to the
 * end. */
#include <getopt.h>
#include <string.h>

#include "c/stdio/stream.h"

PUBLIC char *optarg;
PUBLIC int optind = 1;
PUBLIC int opterr = 1;
PUBLIC int optopt = '?';

static char *cluster;     /* the letters that remain of a word such as -abc */
static int operand_count; /* how many operands have been passed over, from first_operand on */
static int first_operand;

struct request {
    call_site site;
    int argc;
    char **argv;
    const char *letters;
    char order; /* '+' to stop at an operand, '-' to return it, 0 to pass over it */
    bool quiet;
};

#define COMPLAIN(request, format, ...)                                                             \
    (opterr && !(request)->quiet                                                                   \
         ? __print((request)->site, stderr, "%s: " format "\n", (request)->argv[0], __VA_ARGS__)   \
         : 0)

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1];
}

/* Moves the options that have been read in front of the operands that were passed over. */
static void gather_operands(char **argv)
{
    for (; operand_count && first_operand + operand_count < optind; first_operand++) {
        char *option = argv[first_operand + operand_count];
        memmove(&argv[first_operand + 1], &argv[first_operand], operand_count * sizeof *argv);
        argv[first_operand] = option;
    }
    if (!operand_count)
        first_operand = optind;
}

/* Leaves optind at the next word to return. Returns false, with optind at the operands, at the end.
 */
static bool find_next_word(const struct request *request)
{
    char **argv = request->argv;
    gather_operands(argv);
    for (; !request->order && optind < request->argc && !is_option(argv[optind]); optind++)
        operand_count++;
    if (optind < request->argc && strcmp(argv[optind], "--") == 0) {
        optind++;
        gather_operands(argv);
    } else if (optind < request->argc && (request->order == '-' || is_option(argv[optind]))) {
        return true;
    }
    optind = first_operand;
    operand_count = 0;
    return false;
}

static int missing_argument(const struct request *request, int option)
{
    optopt = option;
    return request->quiet ? ':' : '?';
}

static int read_letter(const struct request *request)
{
    char letter = *cluster++;
    const char *known = letter == ':' ? NULL : strchr(request->letters, letter);
    bool takes_argument = known && known[1] == ':';
    if (takes_argument && *cluster)
        optarg = cluster;
    if (takes_argument || !*cluster) {
        cluster = NULL;
        optind++;
    }
    if (!known) {
        COMPLAIN(request, "invalid option -- '%c'", letter);
        optopt = (unsigned char)letter;
        return '?';
    }
    if (takes_argument && !optarg && known[2] != ':') {
        if (optind == request->argc) {
            COMPLAIN(request, "option requires an argument -- '%c'", letter);
            return missing_argument(request, letter);
        }
        optarg = request->argv[optind++];
    }
    return letter;
}

/* The option with this name, or the only one that starts with it. */
static const struct option *find_long(const struct request *request, const struct option *options,
                                      const char *name)
{
    size_t length = strcspn(name, "=");
    const struct option *found = NULL;
    bool ambiguous = false;
    for (; options->name; options++) {
        if (strncmp(options->name, name, length) != 0)
            continue;
        if (!options->name[length])
            return options;
        ambiguous = found;
        found = options;
    }
    if (!found)
        COMPLAIN(request, "unrecognized option '--%s'", name);
    else if (ambiguous)
        COMPLAIN(request, "option '--%s' is ambiguous", name);
    return ambiguous ? NULL : found;
}

static int read_long(const struct request *request, const struct option *options, int *position)
{
    char *name = request->argv[optind++] + 2, *equals = strchr(name, '=');
    const struct option *option = find_long(request, options, name);
    if (!option || (equals && option->has_arg == no_argument)) {
        if (option)
            COMPLAIN(request, "option '--%s' doesn't allow an argument", option->name);
        optopt = option ? option->val : 0;
        return '?';
    }
    if (equals) {
        optarg = equals + 1;
    } else if (option->has_arg == required_argument) {
        if (optind == request->argc) {
            COMPLAIN(request, "option '--%s' requires an argument", option->name);
            return missing_argument(request, option->val);
        }
        optarg = request->argv[optind++];
    }
    if (position)
        *position = option - options;
    if (option->flag)
        *option->flag = option->val;
    return option->flag ? 0 : option->val;
}

static int next_option(struct request request, const struct option *options, int *position)
{
    if (*request.letters == '+' || *request.letters == '-')
        request.order = *request.letters++;
    request.quiet = *request.letters == ':';
    optarg = NULL;
    if (optind == 0) { /* the way to start again */
        optind = 1;
        cluster = NULL;
    }
    if (optind < first_operand + operand_count)
        operand_count = 0;
    if (cluster)
        return read_letter(&request);

    if (!find_next_word(&request))
        return -1;
    char *word = request.argv[optind];
    if (!is_option(word)) {
        optarg = request.argv[optind++];
        return 1;
    }
    if (options && word[1] == '-')
        return read_long(&request, options, position);
    cluster = word + 1;
    return read_letter(&request);
}

PUBLIC int getopt(int argc, char *const argv[], const char *letters)
{
    return next_option((struct request){CALL_SITE, argc, (char **)argv, .letters = letters}, NULL,
                       NULL);
}

PUBLIC int getopt_long(int argc, char *const argv[], const char *letters,
                       const struct option *options, int *position)
{
    return next_option((struct request){CALL_SITE, argc, (char **)argv, .letters = letters},
                       options, position);
}
