/* Two threads deadlock, on "mutexes" or on a "pool". */
#include <pthread.h>
#include <string.h>
#include <turnstile.h>
#include <unistd.h>

static pthread_mutex_t locks[2];
static ts_pool_t pool;
static int uses_pool;

static void take(int which)
{
    if (uses_pool)
        ts_pool_request(&pool, which == 0 ? TS_VECTOR(2, 0) : TS_VECTOR(0, 1));
    else
        pthread_mutex_lock(&locks[which]);
    usleep(1000);
}

static void *rival(void *nothing)
{
    take(1);
    take(0);
    return nothing;
}

int main(int argc, char **argv)
{
    pthread_t thread;
    uses_pool = strcmp(argv[argc - 1], "pool") == 0;
    ts_pool_init(&pool, TS_POLICY_NONE, 2, (struct ts_resource[]){{"tape", 2}, {"disk", 1}});
    pthread_create(&thread, NULL, rival, NULL);
    take(0);
    take(1);
    return 0;
}
