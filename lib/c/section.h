/* What the explorer needs to know of the critical-section markers. */
#pragma once

#include <turnstile/section.h>

#include "c/internal.h"

/* The values of __ts_visit.stage. */
enum section_stage {
    SECTION_OUTSIDE,
    SECTION_REQUESTED,
    SECTION_REQUESTED_BLOCKING,
    SECTION_INSIDE,
    SECTION_INSIDE_SHARED,
};

/*
 * The explorer's runtime defines both. Each marker runs between them, and takes its caller to
 * `stage`. It then takes no lock of its own, so no other thread may run before the second call,
 * although the marker makes system calls: thread_id, thread_info, trace and fail.
 */
void __marker_begin(call_site site, ts_section_t *section, enum section_stage stage)
    __attribute__((weak));
void __marker_end(ts_section_t *section) __attribute__((weak));
