/* The shell's grammar, which docs/shell.md describes. */
#pragma once

#include <stdbool.h>

#define LINE_SIZE 4096 /* with its terminator */
#define STAGES_MAX 16

/* One program of a pipeline. */
struct stage {
    char **words;               /* at least one, and then NULL */
    const char *input, *output; /* files, or NULL */
    bool appends;
};

struct pipeline {
    struct stage stages[STAGES_MAX];
    int stage_count; /* 0 if there was no command */
    bool in_background;

    /* What the stages point into. */
    char *words[LINE_SIZE];
    char letters[LINE_SIZE];
};

/* Reads the line's next pipeline, and moves `*line` past it. Returns NULL, or what is wrong. */
const char *read_pipeline(const char **line, struct pipeline *pipeline);
