#include "trace/event.h"

#include "sched/scheduler.h"
#include "trace/console.h"
#include "x86/clock.h"

#define EVENTS_KEPT 16

static struct event ring[EVENTS_KEPT];
struct event *event_next = ring;

void trace_forget_events(void)
{
    for (int i = 0; i < EVENTS_KEPT; i++) {
        ring[i].thread = NULL;
        ring[i].newer = &ring[(i + 1) % EVENTS_KEPT];
    }
}

static void print_heading(uint64_t stamp, const struct cpu *cpu, const struct name *thread)
{
    console_print("[%10llu] cpu%d %s ", clock_time_of(stamp) / MICROSECOND, cpu->index,
                  thread->text);
}

static void print(const struct event *event)
{
    const uintptr_t *values = event->values;
    print_heading(event->stamp, event->cpu, event->thread);
    if (event->format)
        console_print(event->format, values[0], values[1], values[2], values[3]);
    else
        console_print_escaped(event->text, strlen(event->text));
    /* A site is a return address, and the call is in the instruction before it. */
    if (event->site)
        console_print_place(" at=", event->thread->program, event->site - 1);
    console_print("\n");
}

void event_print(const struct event *event)
{
    print(event);
    sched_excuse(clock_time_of(event->stamp));
}

void trace_priority(const struct thread *thread, int to, const struct thread *donor,
                    const char *ceiling)
{
    int from = thread->effective_priority;
    if (thread->killed)
        return; /* it is only being hurried to its end */
    if (donor)
        TRACE_AT(thread, 0, "priority from=%d to=%d donor=%s", from, to, donor->name->text);
    else if (ceiling)
        TRACE_AT(thread, 0, "priority from=%d to=%d ceiling=%s", from, to, ceiling);
    else
        TRACE_AT(thread, 0, "priority from=%d to=%d", from, to);
}

void trace_text(const char *text)
{
    strlcpy(event_next->text, text, TRACE_TEXT_SIZE);
    event_next->format = NULL;
    event_next->site = thread_call_site(current_thread());
    event_finish(event_next, current_thread());
}

static void say_line(struct thread *thread)
{
    uint64_t stamp = read_time_stamp();
    print_heading(stamp, current_thread()->cpu, thread->name);
    console_print(thread->line_length > 0 ? "say " : "say");
    console_print_escaped(thread_line(thread), thread->line_length);
    console_print("\n");
    thread->line_length = 0;
    sched_excuse(clock_time_of(stamp));
}

void trace_say(const char *bytes, size_t size)
{
    struct thread *self = current_thread();
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '\n' || self->line_length == THREAD_LINE_SIZE)
            say_line(self);
        if (bytes[i] != '\n')
            thread_line(self)[self->line_length++] = bytes[i];
    }
}

void trace_finish_saying(struct thread *thread)
{
    if (thread->line_length > 0)
        say_line(thread);
}

void trace_print_last_events(void)
{
    const char *heading = "last events:\n";
    const struct event *event = event_next;
    for (int i = 0; i < EVENTS_KEPT && event; i++, event = event->newer) {
        if (event->thread) {
            console_print("%s  ", heading);
            print(event);
            heading = "";
        }
    }
}
