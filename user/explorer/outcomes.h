/* For --outcomes: what each run prints, and which outputs have been seen. */
#pragma once

#include "explorer.h"

void outcomes_begin_run(void);
void outcomes_add_output(const char *bytes, size_t size);

/* Tells the host of the finished run, if no other has printed and ended as it did. */
void outcomes_end_run(const struct job_result *result);

/* Of what this run has printed so far. */
uint64_t outcomes_output_hash(void);
