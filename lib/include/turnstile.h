/*
 * What POSIX lacks for a course on synchronization. docs/turnstile-h.md is the reference.
 *
 * Unless its comment says otherwise, a function returns 0 or an error number, as pthreads do.
 */
#pragma once

#include <turnstile/hardware.h>
#include <turnstile/inspect.h>
#include <turnstile/kernel.h>
#include <turnstile/messages.h>
#include <turnstile/monitor.h>
#include <turnstile/names.h>
#include <turnstile/resources.h>
#include <turnstile/scheduling.h>
#include <turnstile/section.h>
#include <turnstile/semaphores.h>
