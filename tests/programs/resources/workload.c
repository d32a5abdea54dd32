/*
 * Seeded jobs that keep the rules of a policy and otherwise ask for anything, in any order. The
 * arguments are policies. For each it prints how many jobs finished, and what the pool did to them.
 */
#include <assert.h>
#include <errno.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <turnstile.h>

#include "common/vector.h"
#include "random.h"

#define TYPES 4
#define WORKERS 6
#define JOBS 4 /* for each worker */
#define ROUNDS 8
#define STEPS 4

static ts_pool_t pool;
static enum ts_policy policy;
static int total[TYPES];
static atomic_int in_use[TYPES], finished, waits, aborted, rollbacks, most_rollbacks;

struct job {
    int steps[STEPS][TYPES], maximum[TYPES], held[TYPES];
};

static void plan(struct job *job, unsigned *seed)
{
    *job = (struct job){0};
    for (int step = 0; step < STEPS; step++) {
        int type = policy == TS_POLICY_ORDER ? step : below(seed, TYPES);
        int amount = below(seed, total[type] - job->maximum[type] + 1);
        job->steps[policy == TS_POLICY_ALL_AT_ONCE ? 0 : step][type] += amount;
        job->maximum[type] += amount;
    }
}

/* The program's own count shows that no instance is ever with two holders. */
static void use(const int *held, unsigned *seed)
{
    for (int type = 0; type < TYPES; type++)
        assert(atomic_fetch_add(&in_use[type], held[type]) + held[type] <= total[type]);
    for (int turns = below(seed, 3); turns > 0; turns--)
        sched_yield();
    for (int type = 0; type < TYPES; type++)
        in_use[type] -= held[type];
}

static int request(const int *amount)
{
    int error = ts_pool_tryrequest(&pool, amount);
    waits += error == EBUSY;
    return error == EBUSY ? ts_pool_request(&pool, amount) : error;
}

/* Returns false if it was rolled back. */
static bool attempt(struct job *job, unsigned *seed)
{
    vector_clear(job->held, TYPES);
    for (int step = 0; step < (policy == TS_POLICY_ALL_AT_ONCE ? 1 : STEPS); step++) {
        if (policy == TS_POLICY_RELEASE_FIRST) {
            assert(ts_pool_release(&pool, job->held) == 0);
            vector_clear(job->held, TYPES);
        }
        int error = request(job->steps[step]);
        if (error == EDEADLK && policy == TS_POLICY_ROLLBACK)
            return false;
        assert(error == 0);
        vector_add(job->held, job->steps[step], TYPES);
        assert(ts_pool_charge(&pool, below(seed, 50)) == 0);
        use(job->held, seed);
    }
    return true;
}

static void *worker(void *argument)
{
    unsigned seed = (unsigned)argument * 2654435761u;
    for (int count = 0; count < JOBS; count++) {
        struct job job;
        plan(&job, &seed);
        assert(ts_pool_declare(&pool, job.maximum) == 0);
        int setbacks = 0;
        while (!attempt(&job, &seed))
            setbacks++;
        rollbacks += setbacks;
        for (int most = most_rollbacks; setbacks > most;)
            atomic_compare_exchange_weak(&most_rollbacks, &most, setbacks);
        finished++;
        if (count < JOBS - 1) /* the last job's resources return as the thread ends */
            assert(ts_pool_leave(&pool) == 0);
    }
    return NULL;
}

static void run_round(unsigned seed)
{
    struct ts_resource resources[TYPES];
    pthread_t workers[WORKERS];
    for (int type = 0; type < TYPES; type++) {
        total[type] = policy == TS_POLICY_CLAIMS ? 1 : 1 + below(&seed, 4);
        resources[type] = (struct ts_resource){"R", total[type]};
    }
    assert(ts_pool_init(&pool, policy, TYPES, resources) == 0);
    for (int i = 0; i < WORKERS; i++)
        assert(pthread_create(&workers[i], NULL, worker, (void *)(seed + i)) == 0);
    for (int i = 0; i < WORKERS; i++) {
        void *value;
        assert(pthread_join(workers[i], &value) == 0);
        aborted += value == PTHREAD_CANCELED;
    }
    assert(ts_pool_destroy(&pool) == 0); /* so everything has come back */
}

int main(int argc, char **argv)
{
    static const char *const words[] = {TS_POLICIES(TS_WORD)};
    for (int i = 1; i < argc; i++) {
        for (policy = 0; strcmp(words[policy], argv[i]) != 0;)
            assert(++policy < TS_POLICY_COUNT);
        finished = waits = aborted = rollbacks = most_rollbacks = 0;
        for (int round = 0; round < ROUNDS; round++)
            run_round(round);
        printf("%s jobs=%d finished=%d waits=%d aborted=%d rollbacks=%d most=%d\n", argv[i],
               ROUNDS * WORKERS * JOBS, finished, waits, aborted, rollbacks, most_rollbacks);
    }
    return 0;
}
