/* The clocks agree with each other, and each sleep takes what it was asked to. */
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static long milliseconds_passed(void)
{
    static struct timeval last;
    struct timeval now, passed;
    gettimeofday(&now, NULL);
    timersub(&now, &last, &passed);
    last = now;
    return passed.tv_sec % 100000 * 1000 + passed.tv_usec / 1000;
}

static void *sleep_for_ever(void *unused)
{
    for (;;)
        sleep(1);
    return unused;
}

int main(void)
{
    time_t start = time(NULL);
    printf("%s", ctime(&start));
    milliseconds_passed();
    assert(sleep(5000) == 0 && milliseconds_passed() == 5000000);
    assert(usleep(1500000) == 0 && milliseconds_passed() == 1500);
    assert(nanosleep(&(struct timespec){1, 2000000}, NULL) == 0 && milliseconds_passed() == 1002);
    for (clockid_t clock = CLOCK_REALTIME; clock <= CLOCK_MONOTONIC; clock++) {
        struct timespec until;
        clock_gettime(clock, &until);
        until.tv_sec += 2;
        assert(clock_nanosleep(clock, TIMER_ABSTIME, &until, NULL) == 0 &&
               milliseconds_passed() == 2000);
        assert(clock_nanosleep(clock, TIMER_ABSTIME, &(struct timespec){1, 0}, NULL) == 0 &&
               milliseconds_passed() == 0);
    }
    assert(time(NULL) - start == 5006);
    assert(clock() > 0 && clock() < CLOCKS_PER_SEC / 10);
    assert(nanosleep(&(struct timespec){0, 1000000000}, NULL) == -1 && errno == EINVAL);
    assert(nanosleep(&(struct timespec){-1, 0}, NULL) == -1 && errno == EINVAL);
    assert(clock_gettime(99, &(struct timespec){0}) == -1 && errno == EINVAL);

    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, sleep_for_ever, NULL);
    pthread_cancel(thread);
    assert(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
}
