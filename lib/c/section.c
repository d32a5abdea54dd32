/*
 * The critical-section markers.
 *
 * A marker must never block: a program that guards its section by disabling interrupts would lose
 * the CPU inside it, and be blamed for that. So markers exclude each other as a kernel's code does,
 * with interrupts off and a spinlock.
 */
#include "c/section.h"

#include <string.h>
#include <turnstile/hardware.h>

#include "abi/process.h"
#include "abi/system.h"
#include "c/names.h"
#include "c/thread/thread.h"
#include "common/format.h"

/* One call of a marker. */
struct marker {
    call_site site;
    ts_section_t *section;
    const char *name; /* of the section */
    int thread;
    bool interrupts_were_on;
};

/* A thread that no longer exists counts as exited. */
static struct thread_info look_up(int thread)
{
    struct thread_info info = {.state = THREAD_EXITED};
    system_call(NULL, SYS_thread_info, thread, &info);
    return info;
}

static bool has_ended(int thread)
{
    return look_up(thread).state == THREAD_EXITED;
}

static void exclude_other_markers(struct marker *marker)
{
    int *marking = &marker->section->__marking;
    marker->interrupts_were_on = system_call(marker->site, SYS_interrupts, false, true);
    for (int holder; (holder = ts_cmpxchg(marking, 0, marker->thread)) != 0; ts_pause())
        if (has_ended(holder)) /* its process was killed in a marker */
            ts_cmpxchg(marking, holder, 0);
}

static struct marker begin(call_site site, ts_section_t *section, enum section_stage stage)
{
    struct marker marker = {.site = site, .section = section, .name = section->__object.name};
    if (__marker_begin)
        __marker_begin(site, section, stage);
    marker.thread = system_call(site, SYS_thread_id);
    if (!__marker_begin)
        exclude_other_markers(&marker);
    if (marker.name[0] == '\0')
        __name_object(&section->__object, "section", section->__object.name);
    return marker;
}

static void end(const struct marker *marker)
{
    if (__marker_end) {
        __marker_end(marker->section);
        return;
    }
    __atomic_store_n(&marker->section->__marking, 0, __ATOMIC_RELEASE);
    if (marker->interrupts_were_on)
        system_call(marker->site, SYS_interrupts, true, true);
}

#define for_each_visit(visit, section)                                                             \
    for (struct __ts_visit *visit = (section)->__visits;                                           \
         (visit) < (section)->__visits + (section)->__visits_used; (visit)++)

static bool is_inside(const struct __ts_visit *visit)
{
    return visit->stage == SECTION_INSIDE || visit->stage == SECTION_INSIDE_SHARED;
}

static bool is_waiting(const struct __ts_visit *visit)
{
    return visit->stage == SECTION_REQUESTED || visit->stage == SECTION_REQUESTED_BLOCKING;
}

static void forget(struct __ts_visit *visit)
{
    *visit = (struct __ts_visit){0};
}

static struct __ts_visit *unused_visit(const struct marker *marker)
{
    ts_section_t *section = marker->section;
    for_each_visit (visit, section)
        if (visit->thread == 0)
            return visit;
    if (section->__visits_used < TS_SECTION_THREADS)
        return &section->__visits[section->__visits_used++];
    for_each_visit (visit, section)
        if (has_ended(visit->thread))
            return visit;
    __fail(marker->site, VERDICT_MISUSE, "the markers of %s can follow only %d threads at once",
           marker->name, TS_SECTION_THREADS);
}

/* The caller's record, which is a new one if the caller is outside. */
static struct __ts_visit *own_visit(const struct marker *marker)
{
    for_each_visit (visit, marker->section)
        if (visit->thread == marker->thread)
            return visit;
    struct __ts_visit *visit = unused_visit(marker);
    *visit = (struct __ts_visit){.thread = marker->thread};
    return visit;
}

static void require(const struct marker *marker, bool holds, const char *action, const char *fault)
{
    if (!holds)
        __fail(marker->site, VERDICT_MISUSE, "it %s %s, %s", action, marker->name, fault);
}

/* Ends the run, and has the kernel name the caller and `other`, each with its line. */
__attribute__((format(printf, 4, 5))) static void report(const struct marker *marker,
                                                         enum verdict verdict,
                                                         const struct __ts_visit *other,
                                                         const char *format, ...)
{
    char headline[TRACE_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_to_buffer(headline, sizeof headline, format, arguments);
    va_end(arguments);
    struct wronged_thread wronged = {other->thread, (uintptr_t)other->site};
    system_call(marker->site, SYS_fail, verdict, headline, &wronged);
}

static void check_exclusion(const struct marker *marker, const struct __ts_visit *own)
{
    for_each_visit (other, marker->section) {
        bool both_share = own->stage == SECTION_INSIDE_SHARED && other->stage == own->stage;
        if (other == own || !is_inside(other) || both_share)
            continue;
        if (has_ended(other->thread))
            forget(other);
        else
            report(marker, VERDICT_EXCLUSION, other, "two threads are inside %s at once",
                   marker->name);
    }
}

static void overtake(const struct marker *marker, struct __ts_visit *other)
{
    ts_section_t *section = marker->section;
    struct thread_info info = look_up(other->thread);
    if (info.state == THREAD_EXITED) {
        forget(other);
        return;
    }
    if (other->stage == SECTION_REQUESTED_BLOCKING && info.state != THREAD_BLOCKED)
        return;
    if (++other->overtakes > section->__most_overtakes)
        section->__most_overtakes = other->overtakes;
    if (section->__bounded && other->overtakes > section->__bound)
        report(marker, VERDICT_STARVATION, other,
               "%s was overtaken %d time%s on its way into %s, and the bound is %d", info.name,
               other->overtakes, other->overtakes == 1 ? "" : "s", marker->name, section->__bound);
}

static void request(call_site site, ts_section_t *section, enum section_stage stage)
{
    struct marker marker = begin(site, section, stage);
    struct __ts_visit *own = own_visit(&marker);
    require(&marker, !is_inside(own), "requested", "but has not left it");
    /* A lock that starts over passes its request again, and has been waiting since the first. */
    if (!is_waiting(own)) {
        own->site = site;
        __trace(site, "request section=%s", marker.name);
    }
    own->stage = stage;
    end(&marker);
}

static void enter(call_site site, ts_section_t *section, enum section_stage stage)
{
    struct marker marker = begin(site, section, stage);
    struct __ts_visit *own = own_visit(&marker);
    require(&marker, !is_inside(own), "entered", "but has not left it");
    const char *mode = stage == SECTION_INSIDE_SHARED ? " mode=shared" : "";
    if (is_waiting(own))
        __trace(site, "enter section=%s%s overtaken=%d", marker.name, mode, own->overtakes);
    else
        __trace(site, "enter section=%s%s", marker.name, mode);
    own->stage = stage;
    own->site = site;

    check_exclusion(&marker, own);
    for_each_visit (other, section)
        if (is_waiting(other))
            overtake(&marker, other);
    end(&marker);
}

PUBLIC int ts_section_init(ts_section_t *section, int bound)
{
    if (bound < TS_UNBOUNDED)
        return EINVAL;
    memset(section, 0, offsetof(ts_section_t, __visits));
    section->__bounded = bound != TS_UNBOUNDED;
    section->__bound = bound;
    __name_object(&section->__object, "section", section->__object.name);
    return 0;
}

PUBLIC void ts_section_request(ts_section_t *section)
{
    request(CALL_SITE, section, SECTION_REQUESTED);
}

PUBLIC void ts_section_request_blocking(ts_section_t *section)
{
    request(CALL_SITE, section, SECTION_REQUESTED_BLOCKING);
}

PUBLIC void ts_section_withdraw(ts_section_t *section)
{
    struct marker marker = begin(CALL_SITE, section, SECTION_OUTSIDE);
    struct __ts_visit *own = own_visit(&marker);
    require(&marker, is_waiting(own), "withdrew from", "but has no request there");
    __trace(marker.site, "withdraw section=%s", marker.name);
    forget(own);
    end(&marker);
}

PUBLIC void ts_section_enter(ts_section_t *section)
{
    enter(CALL_SITE, section, SECTION_INSIDE);
}

PUBLIC void ts_section_enter_shared(ts_section_t *section)
{
    enter(CALL_SITE, section, SECTION_INSIDE_SHARED);
}

PUBLIC void ts_section_leave(ts_section_t *section)
{
    struct marker marker = begin(CALL_SITE, section, SECTION_OUTSIDE);
    struct __ts_visit *own = own_visit(&marker);
    require(&marker, is_inside(own), "left", "but is not inside it");
    __trace(marker.site, "leave section=%s", marker.name);
    forget(own);
    end(&marker);
}

PUBLIC int ts_section_most_overtakes(const ts_section_t *section)
{
    return section->__most_overtakes;
}
