/*
 * shell: runs programs, joins them with pipes, and shows who waits for what. See docs/shell.md.
 *
 * It is booted as a supervisor, so a job's deadlock or failed assertion ends only that job.
 * With the argument `script`, it prints each line after the prompt, as a terminal would have.
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "abi/file.h"
#include "c/internal.h"
#include "support/jobs.h"

#define SCREEN_WIDTH 80

struct command {
    const char *name, *operand; /* it takes at most one */
    const char *purpose;
    void (*run)(const char *operand);
};

static bool program_name(int index, char name[NODE_PATH_SIZE])
{
    return system_call(NULL, SYS_name_info, true, index, name) == 0;
}

/* As for exec, any folder before the name is ignored. */
static bool is_program(const char *word)
{
    char name[NODE_PATH_SIZE];
    const char *slash = strrchr(word, '/');
    for (int i = 0; program_name(i, name); i++)
        if (strcmp(name, slash ? slash + 1 : word) == 0)
            return true;
    return false;
}

/* Returns -1 for anything but a number from 0 to `most`. */
static long number_of(const char *text, long most)
{
    char *end;
    long number = strtol(text, &end, 10);
    return end != text && *end == '\0' && number >= 0 && number <= most ? number : -1;
}

static void list_programs(const char *unused)
{
    (void)unused;
    char name[NODE_PATH_SIZE];
    size_t column = 0;
    for (int i = 0; program_name(i, name); i++) {
        if (strcmp(name, "shell") == 0)
            continue;
        if (column > 0 && column + strlen("  ") + strlen(name) >= SCREEN_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%s%s", column > 0 ? "  " : "", name);
    }
    putchar('\n');
}

static void list_threads(const char *unused)
{
    (void)unused;
    if (system_call(NULL, SYS_threads_info) == 0)
        puts("no program is running: start one with `&` after it");
}

static void choose_trace(const char *operand)
{
    static const char *const levels[] = {"off", "sync", "all"};
    unsigned level = 0;
    while (operand && level < COUNT_OF(levels) && strcmp(operand, levels[level]) != 0)
        level++;
    if (!operand)
        printf("trace %s\n", levels[trace_level]);
    else if (level < COUNT_OF(levels))
        trace_level = level;
    else
        warnx("trace takes off, sync or all");
}

static void wait_for_jobs(const char *unused)
{
    (void)unused;
    collect_jobs(true);
}

static void kill_process(const char *operand)
{
    long id = operand ? number_of(operand, INT32_MAX) : -1;
    if (id < 0)
        warnx("kill takes the number of a process, as `threads` shows it");
    else if (kill(id, SIGKILL) < 0)
        warn("kill %ld", id);
}

static void leave(const char *operand)
{
    long status = operand ? number_of(operand, UINT8_MAX) : 0;
    if (status >= 0)
        exit(status);
    warnx("exit takes a status from 0 to 255");
}

static void help(const char *unused);

static const struct command commands[] = {
    {"programs", "", "list the programs", list_programs},
    {"threads", "", "show each thread, with what it holds and waits for", list_threads},
    {"trace", "off|sync|all", "choose what is traced while the shell waits", choose_trace},
    {"wait", "", "wait for the jobs in the background", wait_for_jobs},
    {"kill", "PROCESS", "end a process", kill_process},
    {"exit", "[STATUS]", "stop the machine, as Ctrl-D does", leave},
    {"help", "", "show this", help},
};

static void help(const char *unused)
{
    (void)unused;
    puts("PROGRAM ARGUMENT...   run a program, until it ends or you press Ctrl-C\n"
         "A | B                 give A's output to B; < > and >> take files\n"
         "A &                   run A in the background");
    for (const struct command *each = commands; each < commands + COUNT_OF(commands); each++)
        printf("%s %-*s %s\n", each->name, 20 - (int)strlen(each->name), each->operand,
               each->purpose);
}

static const struct command *find_command(const char *name)
{
    for (const struct command *each = commands; each < commands + COUNT_OF(commands); each++)
        if (strcmp(each->name, name) == 0)
            return each;
    return NULL;
}

static void run_command(const struct command *command, const struct pipeline *pipeline)
{
    const struct stage *stage = pipeline->stages;
    if (pipeline->stage_count > 1 || pipeline->in_background || stage->input || stage->output)
        warnx("%s is the shell's own command, and works only by itself", command->name);
    else if (stage->words[1] && (!*command->operand || stage->words[2]))
        warnx("usage: %s %s", command->name, command->operand);
    else
        command->run(stage->words[1]);
}

static void run_pipeline(const struct pipeline *pipeline)
{
    for (int i = 0; i < pipeline->stage_count; i++) {
        const char *name = pipeline->stages[i].words[0];
        if (find_command(name)) {
            run_command(find_command(name), pipeline);
            return;
        }
        if (!is_program(name)) {
            warnx("there is no program `%s`: `programs` lists them", name);
            return;
        }
    }
    if (pipeline->stage_count > 0)
        run_job(pipeline);
}

/* Nothing runs unless the whole line is right. */
static void run_line(const char *line)
{
    static struct pipeline pipeline;
    for (const char *rest = line, *error; *rest;) {
        if ((error = read_pipeline(&rest, &pipeline))) {
            warnx("%s", error);
            return;
        }
    }
    while (*line && !read_pipeline(&line, &pipeline))
        run_pipeline(&pipeline);
}

int main(int argc, char **argv)
{
    bool is_script = argc > 1 && strcmp(argv[1], "script") == 0;
    if (!become_supervisor())
        errx(2, "it must be the first program, with supervisor=on: use `turnstile shell`");
    setbuf(stdin, NULL); /* what follows a command may be that program's input */
    if (!is_script)
        puts("Turnstile. Try `help`, or `trace sync` and then `philosophers`.");

    char *line = NULL;
    size_t capacity = 0;
    for (;;) {
        collect_jobs(false);
        fcntl(STDIN_FILENO, F_SETFL, 0); /* a job may have left it non-blocking */
        if (!is_script)
            printf("$ ");
        ssize_t length = getline(&line, &capacity, stdin);
        if (length < 0)
            break;
        line[strcspn(line, "\r\n")] = '\0';
        if (is_script)
            printf("$ %s\n", line);
        if (strlen(line) >= LINE_SIZE)
            warnx("a line has at most %d bytes", LINE_SIZE - 1);
        else
            run_line(line);
    }
    if (is_script)
        collect_jobs(true);
    return 0;
}
