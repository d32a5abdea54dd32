/*
 * A process: an address space, descriptors, and the threads that share them. The scheduler lock
 * guards it. It ends when its last thread does, and lingers until its parent has waited for it.
 */
#pragma once

#include "abi/process.h"
#include "mm/space.h"
#include "proc/file.h"
#include "x86/multiboot.h"

struct process {
    int id;
    const struct module *program;
    struct job *job;
    struct list in_all;

    struct list threads; /* with those that have exited and wait to be joined */
    int live_threads;
    uint64_t cpu_time;       /* of those that have exited */
    struct wait_queue alone; /* exec waits here until it is the only one */

    struct process *parent; /* NULL if nobody will wait for it */
    struct list children, among_siblings;
    struct wait_queue child_ended;

    /* For the explorer: its children run in its own address space, and leave it standing. */
    bool lends_space, borrows_space;

    bool ending, ended;
    int status;           /* as `wait` gives it */
    enum verdict failure; /* what ended it, or VERDICT_OK */

    struct memory_limit memory_limit;
    struct mailbox *inbox; /* NULL until a direct message needs it */
    struct file_table files;
};

extern struct list all_processes;

/* Starts a run's first process, or ends the run with an error. */
void process_start_first(struct job *job);

/* Copies the caller's process, with only the calling thread, into `job`. Returns the new id. */
int process_fork(struct job *job);

/* On success, the caller's system call returns into the new program. */
int process_exec(const struct module *program, user_address argv);

/* The rest need the scheduler lock. */

struct process *process_find(int id);

/* Kills its threads. The first call decides its status. */
void process_end(struct process *process, int status);

/* The caller's process ends with a failure that has been reported. */
void process_fail(enum verdict verdict, int signal);

/* Called by its last thread. It releases the lock meanwhile. */
void process_finish(struct process *process);

/* Waits for the child `id`, or with -1 for any. Returns its id, or 0 if it would have to wait. */
int process_wait(int id, int *status, bool may_block);
