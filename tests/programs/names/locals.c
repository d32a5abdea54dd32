#include "use.h"

static void init(sem_t *s)
{
    sem_init(s, 0, 0);
}

static void init_deep(sem_t *s, int depth)
{
    if (depth)
        init_deep(s, depth - 1);
    else
        init(s);
}

static void blocks_that_share_a_slot(void)
{
    {
        sem_t early;
        USE(&early); // early
    }
    {
        sem_t late;
        USE(&late); // late
    }
}

static void variable_length(int count)
{
    sem_t fixed;
    USE(&fixed); // fixed
    sem_t left[count];
    struct {
        int number;
        sem_t ready[2];
    } right[count + 1];
    init(&left[count - 1]);
    sem_post(&left[count - 1]);  // left[3]
    USE(&right[count].ready[1]); // right[4].ready[1]
}

static void *worker(void *argument)
{
    pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
    LOCK(&own); // own
    return argument;
}

int main(int argc, char **argv)
{
    sem_t done, far, pair[2];
    sem_t *alias = &pair[1];
    init(&done);
    sem_post(&done); // done
    init_deep(&far, 200);
    sem_post(&far); // far
    USE(alias);     // pair[1]

    sem_t seats[argc + 2];
    USE(&seats[2]); // seats[2]
    blocks_that_share_a_slot();
    variable_length(argc + 3);

    pthread_t thread;
    pthread_create(&thread, NULL, worker, argv);
    return pthread_join(thread, NULL);
}
