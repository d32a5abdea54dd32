#include "use.h"

struct node {
    struct node *next;
    sem_t lock;
};

struct ring {
    int count;
    sem_t slot[];
};

static struct {
    int count;
    sem_t empty, full;
} * shared;

static struct {
    sem_t *forks;
    struct node *seats[3];
} * table;

static sem_t *forks, *mutex, **rows;

static void init(sem_t *s)
{
    sem_init(s, 0, 0);
}

static void through_globals(void)
{
    shared = malloc(sizeof *shared);
    init(&shared->full);
    sem_post(&shared->full); // shared->full
    mutex = malloc(sizeof *mutex);
    USE(mutex); // mutex
    forks = calloc(2000, sizeof *forks);
    for (int i = 0; i < 2000; i++)
        init(&forks[i]);
    sem_post(&forks[0]);    // forks[0]
    sem_post(&forks[1999]); // forks[1999]

    table = calloc(1, sizeof *table);
    table->forks = calloc(3, sizeof(sem_t));
    table->seats[2] = malloc(sizeof(struct node));
    USE(&table->forks[1]);       // table->forks[1]
    USE(&table->seats[2]->lock); // table->seats[2]->lock
    rows = calloc(2, sizeof *rows);
    rows[1] = calloc(4, sizeof(sem_t));
    USE(&rows[1][3]); // rows[1][3]
}

static struct node *push(struct node *next)
{
    struct node *node = malloc(sizeof *node);
    node->next = next;
    init(&node->lock);
    return node;
}

int main(void)
{
    through_globals();

    sem_t *gate = malloc(sizeof *gate);
    init(gate);
    sem_post(gate); // gate
    struct ring *ring = malloc(sizeof *ring + 5 * sizeof(sem_t));
    USE(&ring->slot[4]); // ring->slot[4]

    struct node *list = push(push(push(NULL)));
    sem_post(&list->next->next->lock); // node->lock
    sem_post(&list->next->lock);       // node->lock@2
    sem_post(&list->lock);             // node->lock@3
    return 0;
}
