/* Starting and awaiting a program's processes, from `main`. A failure ends the program. */
#pragma once

#include <assert.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* These are macros, so that the trace gives the line of the program and not of this file. */

/* Forks a child that is named after `function`, calls it with `number`, and exits. */
#define start_process(function, number) run_in_child(fork(), #function, (function), (number))

/* Waits for every child. Each must have succeeded. */
#define wait_for_processes()                                                                       \
    for (int each_status; wait(&each_status) > 0;)                                                 \
    require_success(each_status)

/* Gives the result of a POSIX call, or says why it failed. */
#define CHECKED(call) checked((call), #call)

/* As assert, for a condition that does something, and so must stay even under NDEBUG. */
#define EXPECT(condition)                                                                          \
    ((condition) ? (void)0 : __assert_fail(#condition, __FILE__, __LINE__, __func__))

/* The macros' own parts. */
pid_t run_in_child(pid_t child, const char *name, void (*function)(int), int number);
void require_success(int status);
int checked(int result, const char *call);
