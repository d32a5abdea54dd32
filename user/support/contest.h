/* What the programs share whose threads compete for one critical section. */
#pragma once

#include <turnstile.h>

#define CONTENDERS_MAX 32
#define ROUNDS_MAX 1000000

extern ts_section_t section;
extern int counter; /* the shared data: each visit to the section adds 1 */

/* Adds 1 to the counter, and gives the other threads the CPU halfway, as a long section would. */
void critical_section(void);

/* After all have been joined: prints the counter, and how often a request was overtaken. */
void print_score(void);
