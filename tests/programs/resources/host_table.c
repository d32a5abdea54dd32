/*
 * Runs the table reader on the host, on standard input. `banker` or `detect` prints what it read;
 * with a second argument, it reads that many seeded mutations of the input instead.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random.h"
#include "support/table.h"

static struct table table;
static char input[1 << 20];

static void print_vector(const char *title, const int *vector)
{
    printf("%s", title);
    for (int type = 0; type < table.state.matrices.types; type++)
        printf(" %d", vector[type]);
}

static void print_table(enum ts_policy policy)
{
    const struct ts_matrices *matrices = &table.state.matrices;
    for (int i = 0; i < matrices->processes; i++) {
        print_vector(table.state.clients[i].name, matrices->allocation[i]);
        print_vector("", policy == TS_POLICY_BANKER ? matrices->maximum[i] : matrices->request[i]);
        printf("\n");
    }
    print_vector("Available", matrices->available);
    for (int i = 0; i < table.request_count; i++) {
        printf("\nrequest ");
        print_vector(table.state.clients[table.requests[i].process].name, table.requests[i].amount);
    }
    printf("\n");
}

static void check_sums(enum ts_policy policy)
{
    const struct ts_matrices *matrices = &table.state.matrices;
    assert(matrices->processes > 0 && matrices->types > 0);
    for (int type = 0; type < matrices->types; type++) {
        int left = table.state.description.total[type];
        for (int i = 0; i < matrices->processes; i++) {
            left -= matrices->allocation[i][type];
            assert(policy != TS_POLICY_BANKER ||
                   matrices->allocation[i][type] <= matrices->maximum[i][type]);
        }
        assert(left >= 0 && left == matrices->available[type]);
    }
}

static size_t mutate(char *text, size_t size, unsigned *seed)
{
    static const char *const pieces[] = {" ",           "\n",       "\r",         "#",
                                         "0",           "7 ",       "999999 ",    "-",
                                         "P1 ",         "Max ",     "Need ",      "\nTotal ",
                                         "\nAvailable", "current ", "\nrequest ", "\nAllocation\n",
                                         "\xff\xfe",    "\xe2\x80", "_"};
    size_t place = below(seed, (int)size + 1), length = below(seed, (int)(size - place) % 40 + 1);
    const char *piece = pieces[below(seed, sizeof pieces / sizeof *pieces)];
    int kind = below(seed, 16);
    if (kind < 2 && place < size) {
        text[place] = (char)below(seed, 256);
    } else if (kind < 7) {
        memmove(text + place, text + place + length, (size -= length) - place);
    } else {
        length = kind < 14 ? strlen(piece) : length;
        for (int copies = kind == 15 ? below(seed, 300) : 1; copies > 0; copies--, size += length) {
            memmove(text + place + length, text + place, size - place);
            memmove(text + place, kind < 14 ? piece : text + place, length);
        }
    }
    return size;
}

static void read_mutations(enum ts_policy policy, size_t size, int count)
{
    static char text[sizeof input];
    unsigned seed = size;
    int accepted = 0;
    while (count-- > 0) {
        size_t length = size;
        memcpy(text, input, size);
        for (int changes = 1 + below(&seed, 4); changes > 0; changes--)
            length = mutate(text, length, &seed);
        char *exact = memcpy(malloc(length + !length), text, length); /* for the sanitizer */
        if (read_table(&table, policy, exact, length)) {
            check_sums(policy);
            accepted++;
        } else {
            assert(table.error[0] != '\0' && !strpbrk(table.error, "\n\r\033"));
        }
        free(exact);
    }
    printf("%d\n", accepted);
}

int main(int argc, char **argv)
{
    enum ts_policy policy = strcmp(argv[1], "banker") == 0 ? TS_POLICY_BANKER : TS_POLICY_NONE;
    size_t size = fread(input, 1, sizeof input, stdin);
    if (argc > 2)
        read_mutations(policy, size, atoi(argv[2]));
    else if (read_table(&table, policy, input, size))
        print_table(policy);
    else
        printf("error: %s\n", table.error);
    fputs(argc > 2 ? "" : table.notes, stderr);
    return 0;
}
