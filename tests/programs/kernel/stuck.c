/* Situations that are deadlocks, and ones that only look it. The argument names one. */
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <turnstile.h>
#include <unistd.h>

static pthread_mutex_t a = PTHREAD_MUTEX_INITIALIZER, b = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
static ts_owned_t pool;
static sem_t plain;
static const char *how;

static int is(const char *name)
{
    return strcmp(how, name) == 0;
}

static void *left(void *unused)
{
    pthread_mutex_lock(&a); /* left takes a */
    usleep(1000);
    pthread_mutex_lock(&b); /* left wants b */
    pthread_mutex_unlock(&b);
    pthread_mutex_unlock(&a);
    return unused;
}

static void *right(void *unused)
{
    struct timespec soon = {time(NULL) + 5, 0};
    pthread_mutex_lock(&b); /* right takes b */
    usleep(2000);
    if (is("timed"))
        printf("%s\n", pthread_mutex_timedlock(&a, &soon) == ETIMEDOUT ? "timed out" : "got it");
    else
        pthread_mutex_lock(&a); /* right wants a */
    pthread_mutex_unlock(&b);
    return unused;
}

static void *holds_a_wants_pool(void *unused)
{
    pthread_mutex_lock(&a);
    usleep(1000);
    if (is("rwlock"))
        pthread_rwlock_wrlock(&table);
    else
        ts_owned_wait(&pool);
    pthread_mutex_unlock(&a);
    return unused;
}

static void *holds_pool_wants_a(void *unused)
{
    if (is("rwlock"))
        pthread_rwlock_rdlock(&table);
    else
        ts_owned_wait(&pool);
    usleep(2000);
    pthread_mutex_lock(&a);
    return unused;
}

static void *outsider(void *unused)
{
    ts_owned_wait(&pool);
    pthread_rwlock_rdlock(&table);
    usleep(5000);
    puts("outsider is done");
    if (!is("spare-abandoned"))
        ts_owned_signal(&pool);
    return unused;
}

static void *quitter(void *unused)
{
    pthread_mutex_lock(&a); /* quitter takes a */
    sem_wait(&plain);       /* quitter takes plain */
    return unused;
}

static void *spinner(void *unused)
{
    while (how)
        continue;
    return unused;
}

static pthread_t start(void *(*function)(void *))
{
    pthread_t thread;
    pthread_create(&thread, NULL, function, NULL);
    return thread;
}

int main(int argc, char **argv)
{
    how = argv[argc - 1];
    ts_owned_init(&pool, 2, TS_PROTOCOL_INHERIT, 0);
    sem_init(&plain, 0, 1);
    if (is("cycle") || is("spare-abandoned"))
        start(spinner);

    if (is("cycle") || is("timed")) {
        pthread_t first = start(left);
        start(right);
        pthread_join(first, NULL);
    } else if (is("spare") || is("spare-abandoned") || is("rwlock")) {
        pthread_t first = start(holds_a_wants_pool), second = start(holds_pool_wants_a);
        start(outsider);
        pthread_join(first, NULL);
        pthread_join(second, NULL);
    } else if (is("itself")) {
        pthread_mutex_lock(&a);
        pthread_mutex_lock(&a);
    } else {
        pthread_join(start(quitter), NULL);
        if (is("abandoned"))
            pthread_mutex_lock(&a);
        if (is("plain"))
            sem_wait(&plain);
        start(left); /* it waits for good, but the program ends all the same */
        usleep(1000);
    }
    return 0;
}
