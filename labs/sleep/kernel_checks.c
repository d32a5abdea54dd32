/* Drives the timers alone, against a table. Their deadlines are so far off that none comes. */
#include "sched/scheduler.h"
#include "support/kernel_check.h"
#include "x86/clock.h"

#define TIMERS 100
#define STEPS 3000
#define SPREAD 64 /* small, so that many deadlines are equal */
#define UNIT SECOND

static struct timer timers[TIMERS];
static uint64_t deadlines[TIMERS]; /* 0 unless it should be running */
static uint64_t present = 1000 * UNIT;

static uint64_t earliest(void)
{
    uint64_t least = NEVER;
    for (int i = 0; i < TIMERS; i++)
        if (deadlines[i])
            least = MIN(least, deadlines[i]);
    return least;
}

static void expire(struct timer *timer);

static void start(int number)
{
    deadlines[number] = present + (1 + sched_random() % SPREAD) * UNIT;
    timer_start(&timers[number], deadlines[number], expire);
}

static void cancel(int number)
{
    deadlines[number] = 0;
    timer_cancel(&timers[number]);
}

/* The kernel's own timers start themselves again and cancel others from here, so these do. */
static void expire(struct timer *timer)
{
    int number = timer - timers;
    EXPECT(deadlines[number], "a timer expired that was cancelled, or had expired already");
    EXPECT(deadlines[number] <= present, "a timer expired before its deadline");
    EXPECT(deadlines[number] == earliest(), "a timer expired ahead of an earlier one");
    EXPECT(timer->place == 0, "a timer's `place` is not 0 when its function is called");
    deadlines[number] = 0;
    if (sched_random() % 4 == 0)
        start(number);
    else
        cancel(sched_random() % TIMERS);
}

static void compare(void)
{
    EXPECT(earliest() > present, "timer_expire_until left a timer that was due");
    EXPECT(timer_next() == earliest(), "timer_next is not the earliest deadline, or NEVER");
    for (int i = 0; i < TIMERS; i++)
        EXPECT(!timers[i].place == !deadlines[i], "the `place` of a timer that is %s is %u",
               deadlines[i] ? "running" : "not running", timers[i].place);
}

int __wrap_sys_demo_compute(uint32_t request) /* NOLINT(bugprone-reserved-identifier) */
{
    (void)request;
    sched_lock();
    for (int step = 0; step < STEPS; step++) {
        int number = sched_random() % TIMERS;
        if (step % 8 == 0)
            timer_expire_until(present += UNIT);
        else if (deadlines[number] || step % 8 == 1)
            cancel(number);
        else
            start(number);
        compare();
    }
    for (int i = 0; i < TIMERS; i++) {
        cancel(i);
        compare();
    }
    sched_unlock();
    return 0;
}
