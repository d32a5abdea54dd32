#include "support/table_rows.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

struct gathering {
    struct table *table;
    struct rows *rows;
    struct header header;
    enum block announced; /* by a line that says only Available or Total */
    bool after_header;
};

bool refuse(struct table *table, int line, const char *label, const char *format, ...)
{
    int length = 0;
    if (line > 0)
        length = snprintf(table->error, sizeof table->error,
                          label[0] ? "line %d, row %s: " : "line %d: ", line, label);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(table->error + length, sizeof table->error - length, format, arguments);
    va_end(arguments);
    return false;
}

void add_note(struct table *table, int line, const char *text)
{
    size_t length = strlen(table->notes), room = sizeof table->notes - length;
    if ((size_t)snprintf(table->notes + length, room, "note: line %d %s\n", line, text) >= room)
        table->notes[length] = '\0';
}

/* Whether `word` is one of `list`, in which "max*" stands for all that start so. */
static bool is_among(const char *word, const char *list)
{
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        bool is_stem = list[length - 1] == '*';
        if (strncasecmp(word, list, length - is_stem) == 0 && (is_stem || word[length] == '\0'))
            return true;
    }
    return false;
}

static enum block block_named(const char *word)
{
    static const char *const words[] = {
        [ALLOCATION] = "alloc* held* hold* has assigned current* used",
        [MAXIMUM] = "max* claim*",
        [NEED] = "need* remaining*",
        [REQUEST] = "req* want* ask*",
        [AVAILABLE] = "avail* free*",
        [TOTAL] = "total* exist* instances",
    };
    const char *tail = strrchr(word, '_'); /* as in A_max */
    for (enum block block = 0; block < NO_BLOCK; block++)
        if (is_among(word, words[block]) || (tail && is_among(tail + 1, words[block])))
            return block;
    return NO_BLOCK;
}

static bool is_filler(const char *word)
{
    return is_among(word, "proc* pid id name* thread* job* task* resource* matrix vector for of");
}

static int count_kind(const struct line *line, enum word_kind kind)
{
    int count = 0;
    for (int i = 0; i < line->count; i++)
        count += line->words[i].kind == kind;
    return count;
}

static bool has_digit(const char *word)
{
    return strpbrk(word, "0123456789") != NULL;
}

/* Headers. */

static struct header header_of(const struct line *line)
{
    struct header header = {.line = line->number};
    for (int i = 0; i < line->count && header.count < COLUMNS_MAX; i++) {
        enum block block = block_named(line->words[i].text);
        /* "Current need" is what a process has now, and "current request" what it asks for. */
        if (i > 0 && is_among(line->words[i - 1].text, "current currently") && block != NO_BLOCK) {
            header.count -= block != NEED;
            block = block == NEED ? NO_BLOCK : block;
        }
        if (block != NO_BLOCK && (header.count == 0 || header.blocks[header.count - 1] != block))
            header.blocks[header.count++] = block;
    }
    return header;
}

static void note_type_names(struct rows *rows, const struct line *line)
{
    int count = 0;
    for (int i = 0; i < line->count; i++) {
        const char *word = line->words[i].text, *tail = strchr(word, '_');
        if (block_named(word) != NO_BLOCK)
            word = tail && block_named(tail + 1) == NO_BLOCK ? tail + 1 : "";
        if (word[0] != '\0' && !is_filler(word))
            strcpy(rows->names[count++], word);
    }
    rows->name_count = count;
}

/* A header may be written as a comment, or have `#` above its labels. */
static bool is_header_in_comment(const struct line *line)
{
    for (int i = 0; i < line->count; i++) {
        const char *word = line->words[i].text;
        if (line->words[i].kind != WORD_TEXT ||
            (block_named(word) == NO_BLOCK && !is_filler(word) && strlen(word) > 2))
            return false;
    }
    return header_of(line).count > 0;
}

/* A line of words that starts like "P3" has lost its numbers, unless it is "R1 R2" in a header. */
static bool is_bare_label(const struct line *line, bool may_name_types)
{
    return has_digit(line->words[0].text) &&
           !(may_name_types && line->count > 1 && has_digit(line->words[line->count - 1].text));
}

static bool take_words(struct gathering *gathering, const struct line *line)
{
    struct header header = header_of(line);
    struct rows *rows = gathering->rows;
    bool names_types = header.count > 0 || gathering->after_header || rows->count == 0;
    if (header.count == 0 && is_bare_label(line, gathering->after_header || rows->count == 0))
        return refuse(gathering->table, line->number, line->words[0].text, "it has no numbers");
    if (!names_types)
        add_note(gathering->table, line->number, "has no numbers, and is left out");
    else if (header.count != 1 && (rows->count == 0 || rows->name_count == 0))
        note_type_names(rows, line);

    if (header.count == 1 && header.blocks[0] >= AVAILABLE)
        gathering->announced = header.blocks[0];
    else if (header.count > 0)
        *gathering = (struct gathering){gathering->table, rows, header, NO_BLOCK, false};
    gathering->after_header = header.count > 0;
    return true;
}

/* Rows. */

static enum block block_of_row(const struct line *line)
{
    enum block found = NO_BLOCK;
    for (int i = 0; i < line->count && line->words[i].kind == WORD_TEXT; i++) {
        enum block block = block_named(line->words[i].text);
        if (block != NO_BLOCK && (found == NO_BLOCK || found == TOTAL))
            found = block; /* "total available" is Available */
    }
    return found;
}

/* Such as "Exercise 7.3", above everything else. */
static bool is_title(const struct gathering *gathering, const struct line *line)
{
    return gathering->rows->count == 0 && gathering->header.count == 0 &&
           gathering->announced == NO_BLOCK && !has_digit(line->words[0].text) &&
           block_named(line->words[0].text) == NO_BLOCK &&
           2 * count_kind(line, WORD_NUMBER) <= line->count &&
           (line->words[line->count - 1].kind != WORD_NUMBER ||
            line->words[line->count - 2].kind != WORD_NUMBER);
}

/* Whether a word belongs where it stands: in the label, or as a type's name in "Total A=3 B=2". */
static bool is_in_place(const struct row *row, const char *word)
{
    if (row->block == AVAILABLE || row->block == TOTAL)
        return true;
    return row->count == 0 &&
           (!has_digit(row->label) || is_filler(word) || block_named(word) != NO_BLOCK);
}

static bool take_word(struct table *table, struct row *row, const struct word *word)
{
    if (word->kind == WORD_NUMBER) {
        row->numbers[row->count++] = word->value;
        return true;
    }
    if (word->text[0] == '0' && isdigit((unsigned char)word->text[1]))
        return refuse(table, row->line, row->label, "put spaces between the numbers in \"%s\"",
                      word->text);
    if (word->kind == WORD_BAD_NUMBER || !is_in_place(row, word->text))
        return refuse(table, row->line, row->label, "\"%s\" is not a whole number from 0 to %d",
                      word->text, NUMBER_MAX);
    /* The last word is the label, as in "Process P1", but filler never replaces one. */
    if (block_named(word->text) == NO_BLOCK && (row->label[0] == '\0' || !is_filler(word->text)))
        strcpy(row->label, word->text);
    return true;
}

static bool take_row(struct gathering *gathering, const struct line *line)
{
    struct table *table = gathering->table;
    if (gathering->rows->count == ROWS_MAX)
        return refuse(table, line->number, "", "a table can have at most %d processes",
                      TS_CLIENTS_MAX);
    struct row *row = &gathering->rows->rows[gathering->rows->count++];
    *row = (struct row){line->number, block_of_row(line), gathering->header, "", 0, {0}};
    if (row->block < REQUEST)
        return refuse(table, row->line, "",
                      "it starts with a matrix's name: put that in a header, above a row for each "
                      "process");
    if (row->block == NO_BLOCK)
        row->block = gathering->announced;
    gathering->announced = NO_BLOCK;
    gathering->after_header = false;

    /* A spreadsheet may put a row's index before its label. */
    bool is_indexed = line->count > 2 && line->words[0].kind == WORD_NUMBER &&
                      line->words[1].kind == WORD_TEXT && has_digit(line->words[1].text);
    for (int i = is_indexed; i < line->count; i++) {
        if (row->block == AVAILABLE || row->block == TOTAL)
            strcpy(row->label, row->block == TOTAL ? "Total" : "Available");
        if (!take_word(table, row, &line->words[i]))
            return false;
    }
    return true;
}

static bool take_line(struct gathering *gathering, struct line *line)
{
    bool had_numbers = line->count <= LINE_WORDS && count_kind(line, WORD_NUMBER) > 0;
    if (line->count > LINE_WORDS || !is_header_in_comment(line))
        line->count = line->comment;
    if (line->count > LINE_WORDS)
        return refuse(gathering->table, line->number, "",
                      "it is too long: a table can have at most %d types", TS_TYPES_MAX);
    if (line->count == 0)
        return true;
    bool is_words = count_kind(line, WORD_TEXT) == line->count;
    /* Such as a spreadsheet's "#REF!" in a row's first cell. */
    if (is_words && had_numbers && header_of(line).count == 0)
        return refuse(gathering->table, line->number, line->words[0].text,
                      "its numbers come after a #, which starts a comment");
    if (is_words)
        return take_words(gathering, line);
    if (!is_title(gathering, line))
        return take_row(gathering, line);
    add_note(gathering->table, line->number, "is taken for a title, and left out");
    return true;
}

bool gather_rows(struct table *table, struct rows *rows, const void *bytes, size_t size)
{
    struct gathering gathering = {.table = table, .rows = rows, .announced = NO_BLOCK};
    struct text text = open_text(bytes, size);
    struct line line;
    rows->count = rows->name_count = 0;
    while (read_line(&text, &line))
        if (!take_line(&gathering, &line))
            return false;
    return true;
}
