/* Circular doubly linked lists. The links live inside the items, so no operation allocates. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct list {
    struct list *next, *previous;
};

#define LIST_EMPTY(head)                                                                           \
    {                                                                                              \
        &(head), &(head)                                                                           \
    }

/* The structure of which `pointer` is the given member. */
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot be put in parentheses */
#define list_for_each(type, item, head, member)                                                    \
    for (type *item = container_of((head)->next, type, member); &item->member != (head);           \
         item = container_of(item->member.next, type, member))

/* As list_for_each, but the body may remove `item`. */
#define list_for_each_safe(type, item, head, member)                                               \
    for (type *item = container_of((head)->next, type, member), *item##_next;                      \
         item##_next = container_of(item->member.next, type, member), &item->member != (head);     \
         item = item##_next)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline void list_init(struct list *head)
{
    head->next = head->previous = head;
}

static inline bool list_is_empty(const struct list *head)
{
    return head->next == head;
}

/* With the head as `place`, this puts `link` first. */
static inline void list_insert_after(struct list *place, struct list *link)
{
    struct list *next = place->next;
    link->previous = place;
    link->next = next;
    next->previous = link;
    place->next = link;
}

static inline void list_append(struct list *head, struct list *link)
{
    list_insert_after(head->previous, link);
}

/* Moves all of `other` to the end of `head`. */
static inline void list_append_all(struct list *head, struct list *other)
{
    if (list_is_empty(other))
        return;
    other->next->previous = head->previous;
    head->previous->next = other->next;
    other->previous->next = head;
    head->previous = other->previous;
    list_init(other);
}

static inline void list_remove(struct list *link)
{
    struct list *next = link->next, *previous = link->previous;
    previous->next = next;
    next->previous = previous;
}
