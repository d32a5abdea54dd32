/*
 * Data of each thread's own, by key.
 *
 * A key's generation rises when it is created and when it is deleted, so it is odd while the key
 * exists. A value counts only in the generation in which it was set. That is how a reused key
 * starts as NULL in all threads, with no visit to any of them.
 */
#include <limits.h>

#include "c/thread/thread.h"

static struct {
    unsigned generation;
    void (*destructor)(void *);
} keys[PTHREAD_KEYS_MAX];

static __thread struct {
    unsigned generation;
    void *value;
} own[PTHREAD_KEYS_MAX];

static bool exists(pthread_key_t key)
{
    return key < PTHREAD_KEYS_MAX && keys[key].generation % 2 == 1;
}

static void *value_of(pthread_key_t key)
{
    return exists(key) && own[key].generation == keys[key].generation ? own[key].value : NULL;
}

PUBLIC int pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    for (pthread_key_t candidate = 0; candidate < PTHREAD_KEYS_MAX; candidate++) {
        if (__atomic_fetch_or(&keys[candidate].generation, 1, __ATOMIC_SEQ_CST) % 2 == 0) {
            keys[candidate].destructor = destructor;
            *key = candidate;
            return 0;
        }
    }
    return EAGAIN;
}

PUBLIC int pthread_key_delete(pthread_key_t key)
{
    if (!exists(key))
        return EINVAL;
    __atomic_add_fetch(&keys[key].generation, 1, __ATOMIC_SEQ_CST);
    return 0;
}

PUBLIC int pthread_setspecific(pthread_key_t key, const void *value)
{
    if (!exists(key))
        return EINVAL;
    own[key].generation = keys[key].generation;
    own[key].value = (void *)value;
    return 0;
}

PUBLIC void *pthread_getspecific(pthread_key_t key)
{
    return value_of(key);
}

/* Returns whether any destructor ran, since one may have set a value anew. */
static bool destroy_values(void)
{
    bool ran = false;
    for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) {
        void *value = value_of(key);
        if (value && keys[key].destructor) {
            own[key].value = NULL;
            keys[key].destructor(value);
            ran = true;
        }
    }
    return ran;
}

void __run_key_destructors(void)
{
    for (int pass = 0; pass < PTHREAD_DESTRUCTOR_ITERATIONS; pass++)
        if (!destroy_values())
            return;
}
