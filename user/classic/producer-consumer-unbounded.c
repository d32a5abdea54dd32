/*
 * producer-consumer-unbounded: a list that grows, so that only a consumer waits for the other side.
 *
 * There is always room, so there is no semaphore `empty`. Look for the value of `full` climbing as
 * the producers run ahead, and for a consumer that blocks on it when the list has run dry.
 *
 * Arguments: producers (2), consumers (2), items from each producer (2).
 * Verdict: ok
 */
#include <assert.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/arguments.h"
#include "support/items.h"
#include "support/threads.h"

struct node {
    int item;
    struct node *next;
};

static struct node *head, **tail = &head;
static sem_t mutex, full;

static void *producer(void *argument)
{
    for (int i = 0; i < items; i++) {
        struct node *node = malloc(sizeof *node);
        assert(node != NULL);
        *node = (struct node){.item = produce(thread_number(argument), i)};
        sem_wait(&mutex);
        *tail = node;
        tail = &node->next;
        printf("put item %d\n", node->item);
        sem_post(&mutex);
        sem_post(&full);
    }
    return NULL;
}

static void *consumer(void *argument)
{
    for (int left = share_of(thread_number(argument)); left > 0; left--) {
        sem_wait(&full);
        sem_wait(&mutex);
        struct node *node = head;
        head = node->next;
        if (head == NULL)
            tail = &head;
        printf("took item %d\n", node->item);
        sem_post(&mutex);
        consume(node->item);
        free(node);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    READ_ARGUMENTS(argc, argv, NUMBER(producers, 1, WORKERS_MAX), NUMBER(consumers, 1, WORKERS_MAX),
                   NUMBER(items, 1, ITEMS_MAX));
    sem_init(&mutex, 0, 1);
    sem_init(&full, 0, 0);
    start_threads(producer, producers);
    start_threads(consumer, consumers);
    join_threads();
    check_items();
    return 0;
}
