#include "support/check.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#define NOTES_MAX 256
#define STRETCHES_MAX 4096
#define STORM_THREADS 6
#define STORM_ROUNDS 60
#define STORM_LOCKS 3

static time_t boot_date;

/* It stays clear of stdout's lock, which may be the very thing that is broken. */
void complain(const char *format, ...)
{
    char text[200] = "\ncheck: ";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + strlen(text), sizeof text - strlen(text), format, arguments);
    va_end(arguments);
    write(STDOUT_FILENO, text, strlen(text));
}

const struct timespec *at(long long time)
{
    static __thread struct timespec result;
    result = (struct timespec){boot_date + (time_t)(time / 1000000), (long)(time % 1000000 * 1000)};
    return &result;
}

void sleep_till(long long time)
{
    clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, at(time), NULL);
}

void settle(void)
{
    usleep(5 * MILLISECOND);
}

void burn(int turns)
{
    for (volatile int turn = 0; turn < turns; turn++)
        continue;
}

static unsigned seed;

unsigned draw(unsigned *state, unsigned limit)
{
    *state = (*state + seed) * 1664525 + 1013904223;
    return (*state >> 8) % limit;
}

pthread_t start_letter(void *(*function)(void *), char letter, int priority)
{
    pthread_t thread = start_at_priority(function, letter, priority);
    pthread_setname_np(thread, (char[]){letter, '\0'});
    return thread;
}

static char noted[NOTES_MAX + 1];
static int note_count;

void note(char letter)
{
    int place = ts_fetch_and_add(&note_count, 1);
    if (place < NOTES_MAX)
        noted[place] = letter;
}

const char *notes(void)
{
    return noted;
}

void forget_notes(void)
{
    memset(noted, 0, sizeof noted);
    note_count = 0;
}

static pthread_t stormers[STORM_THREADS];
static pthread_mutex_t locks[STORM_LOCKS];
static sem_t gate, parcels;
static int counts[STORM_LOCKS], counted, posted, taken;

/* Nested locks are taken in rising order, so there is no deadlock. */
static void count_under_locks(int first, unsigned *state)
{
    long long deadline = now() + draw(state, 100);
    if (draw(state, 3) ? pthread_mutex_lock(&locks[first])
                       : pthread_mutex_timedlock(&locks[first], at(deadline)))
        return;
    int seen = counts[first];
    if (first + 1 < STORM_LOCKS && draw(state, 2))
        count_under_locks(first + 1, state);
    draw(state, 2) ? burn(200) : (void)usleep(draw(state, 30));
    counts[first] = seen + 1;
    ts_fetch_and_add(&counted, 1);
    pthread_mutex_unlock(&locks[first]);
}

static void *stormer(void *argument)
{
    unsigned state = thread_number(argument);
    sem_wait(&gate);
    for (int round = 0; round < STORM_ROUNDS; round++) {
        unsigned choice = draw(&state, 8);
        long long deadline = now() + draw(&state, 50);
        if (choice == 0)
            sched_yield();
        else if (choice == 1)
            ts_fetch_and_add(&posted, sem_post(&parcels) == 0);
        else if (choice == 2)
            ts_fetch_and_add(&taken, sem_timedwait(&parcels, at(deadline)) == 0);
        else if (choice == 3)
            pthread_setschedparam(stormers[draw(&state, STORM_THREADS)], SCHED_RR,
                                  &(struct sched_param){1 + 24 * (int)draw(&state, 5)});
        else
            count_under_locks((int)draw(&state, STORM_LOCKS), &state);
    }
    return NULL;
}

void storm(void)
{
    sem_init(&gate, 0, 0);
    sem_init(&parcels, 0, 0);
    for (int i = 0; i < STORM_LOCKS; i++)
        init_mutex(&locks[i], PTHREAD_PRIO_INHERIT, 0);
    for (int i = 0; i < STORM_THREADS; i++)
        stormers[i] = start_thread(stormer, i);
    for (int i = 0; i < STORM_THREADS; i++)
        sem_post(&gate);
    join_threads();

    int sum = 0;
    for (int i = 0; i < STORM_LOCKS; i++)
        sum += counts[i];
    EXPECT(sum == counted, "%d updates under mutexes came to %d", counted, sum);
    while (taken <= posted && sem_trywait(&parcels) == 0)
        taken++;
    EXPECT(taken == posted, "a semaphore had %d signals, and let %d waits through", posted, taken);
}

struct stretch stretches[STRETCHES_MAX];
int stretch_count;

static unsigned long long stamp_at_zero;

/* The stamp counts nanoseconds. As this makes no system call, a full trace stays short. */
static long long glance(void)
{
    return (long long)((__builtin_ia32_rdtsc() - stamp_at_zero) / 1000);
}

void compete(int thread, long long end)
{
    static struct stretch *latest;
    struct stretch *mine = NULL;
    /* The time is read before `latest`, so it is never one from after another thread's turn. */
    for (long long time; (time = glance()) < end; burn(50)) {
        if (mine && latest == mine) {
            mine->end = time;
        } else if ((time = glance()) < end) {
            int place = ts_fetch_and_add(&stretch_count, 1);
            EXPECT(place < STRETCHES_MAX, "the CPU changed hands more than %d times", place);
            stretches[place] = (struct stretch){thread, time, time};
            latest = mine = &stretches[place];
        }
    }
}

long long time_run(int thread, long long from, long long to)
{
    long long total = 0;
    for (const struct stretch *each = stretches; each < stretches + stretch_count; each++) {
        long long start = each->start > from ? each->start : from;
        long long end = each->end < to ? each->end : to;
        if (each->thread == thread && start < end)
            total += end - start;
    }
    return total;
}

/* The arguments are the name of a check, and what to print once it has passed. */
int main(int argc, char **argv)
{
    const struct check *check = checks;
    EXPECT(argc == 3, "the arguments are not a check's name and its last words");
    while (check->name && strcmp(check->name, argv[1]) != 0)
        check++;
    EXPECT(check->name, "checks.c has no check named %s", argv[1]);
    boot_date = time(NULL) - (time_t)(now() / 1000000);
    long long since_boot = ts_now(); /* first, so that `glance` is never ahead of `now` */
    stamp_at_zero = __builtin_ia32_rdtsc() - since_boot;
    seed = ts_system_info().seed;
    check->run();
    puts(argv[2]);
    return 0;
}
