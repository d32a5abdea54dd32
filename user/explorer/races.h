/*
 * Data races: two accesses to one variable by different threads, of which one writes and one is not
 * atomic, with no synchronization between them. Here only locks, semaphores, atomic operations and
 * the like order steps, so each step has a second vector clock. A sleep or a printf orders nothing.
 */
#pragma once

#include "shadow.h"

/* For each step, in this order. */
void races_acquire(struct step *step);
void races_compare(const struct step *step, const struct effect *effect, const struct access *old);
void races_release(const struct step *step);
