/*
 * Names in traces and reports. Without these calls an object is named after its variable, and a
 * thread after its start function. Each takes a printf format, and gives ERANGE for a name of
 * TS_NAME_SIZE bytes or more and EINVAL for an empty one.
 */
#pragma once

#include <pthread.h>

#include "abi/sync.h"

#define __TS_FORMAT __attribute__((__format__(__printf__, 2, 3)))

/* Names a semaphore, mutex, condition, barrier or lock of any kind, after its initialization. */
#define ts_name(object, ...) __ts_name(&(object)->__object, __VA_ARGS__)
int __ts_name(struct ts_object *object, const char *format, ...) __TS_FORMAT;

int ts_name_thread(pthread_t thread, const char *format, ...) __TS_FORMAT;

/* Names the threads that will be created with `attr`, from their first event on. */
int ts_name_attr(pthread_attr_t *attr, const char *format, ...) __TS_FORMAT;
