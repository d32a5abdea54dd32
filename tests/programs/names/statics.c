#include <turnstile.h>

#include "use.h"

typedef sem_t fork_t;

/* It has the library's prefix, but is the program's own. */
typedef struct {
    sem_t items, spaces;
} ts_queue_t;

static fork_t forks[12];
static sem_t grid[3][4];
static ts_queue_t queue;
static ts_owned_t owned;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t shelf[2] = {PTHREAD_RWLOCK_INITIALIZER, PTHREAD_RWLOCK_INITIALIZER};

struct {
    sem_t mutex;
    unsigned flag : 1;
    struct {
        sem_t anonymous;
    };
} buffer;

struct {
    char gap;
    struct {
        int state;
        sem_t self;
    } seat[5];
} table;

static void first(void)
{
    static sem_t turn;
    USE(&turn); // turn
}

static void second(void)
{
    static sem_t turn;
    USE(&turn); // turn@2
}

int main(void)
{
    USE(&forks[0]);           // forks[0]
    USE(&forks[11]);          // forks[11]
    USE(&grid[2][1]);         // grid[2][1]
    USE(&buffer.mutex);       // buffer.mutex
    USE(&buffer.anonymous);   // buffer.anonymous
    USE(&table.seat[3].self); // table.seat[3].self
    USE(&queue.items);        // queue.items
    USE(&queue.spaces);       // queue.spaces
    LOCK(&lock);              // lock
    first();
    second();
    first();
    ts_owned_init(&owned, 1, TS_PROTOCOL_NONE, 0);
    ts_owned_wait(&owned);            // owned
    pthread_rwlock_rdlock(&shelf[1]); // shelf[1]
    return 0;
}
