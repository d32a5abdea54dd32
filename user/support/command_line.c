#include "support/command_line.h"

#include <string.h>

#define BLANKS " \t\r"
#define OPERATORS "|&;<>"

struct reader {
    const char *next;
    char *letter, **word; /* the first free ones of the pipeline */
    const char *error;
};

/* Skips blanks and a comment, and returns the next character. */
static char peek(struct reader *reader)
{
    reader->next += strspn(reader->next, BLANKS);
    if (*reader->next == '#')
        reader->next += strlen(reader->next);
    return *reader->next;
}

static bool accept(struct reader *reader, char wanted)
{
    bool found = peek(reader) == wanted;
    reader->next += found;
    return found;
}

/* Returns the next word without its quotes, or NULL if an operator or the end comes first. */
static char *read_word(struct reader *reader)
{
    if (strchr(OPERATORS, peek(reader)))
        return NULL;
    char *word = reader->letter, quote = 0;
    while (*reader->next && (quote || !strchr(BLANKS OPERATORS, *reader->next))) {
        char letter = *reader->next++, following = *reader->next;
        if (letter == '\\' && following && (!quote || (quote == '"' && strchr("\"\\", following))))
            *reader->letter++ = *reader->next++;
        else if (quote ? letter == quote : letter == '"' || letter == '\'')
            quote ^= letter;
        else
            *reader->letter++ = letter;
    }
    *reader->letter++ = '\0';
    if (quote)
        reader->error = "a quote is not closed";
    return word;
}

static const char *read_file_name(struct reader *reader)
{
    const char *name = read_word(reader);
    if (!name)
        reader->error = "`<` and `>` need a file's name";
    return name;
}

static void read_stage(struct reader *reader, struct stage *stage)
{
    *stage = (struct stage){.words = reader->word};
    while (!reader->error) {
        if (accept(reader, '<')) {
            stage->input = read_file_name(reader);
        } else if (accept(reader, '>')) {
            stage->appends = *reader->next == '>';
            reader->next += stage->appends;
            stage->output = read_file_name(reader);
        } else if (!(*reader->word++ = read_word(reader))) {
            break;
        }
    }
    if (!reader->error && !stage->words[0])
        reader->error = "a command is missing";
}

const char *read_pipeline(const char **line, struct pipeline *pipeline)
{
    struct reader reader = {*line, pipeline->letters, pipeline->words, NULL};
    pipeline->stage_count = 0;
    for (bool more = peek(&reader); more && !reader.error; more = accept(&reader, '|')) {
        if (pipeline->stage_count == STAGES_MAX)
            return "a pipeline has at most 16 programs";
        read_stage(&reader, &pipeline->stages[pipeline->stage_count++]);
    }
    pipeline->in_background = accept(&reader, '&');
    if (!pipeline->in_background)
        accept(&reader, ';');
    *line = reader.next;
    return reader.error;
}
