/* The thread in place n comes before those in places 2n and 2n + 1. */
#include "sched/ready_heap.h"

static struct thread *heap[1 + THREAD_MAX];
static unsigned count;
static bool (*order)(const struct thread *a, const struct thread *b);

void ready_heap_init(bool (*precedes)(const struct thread *a, const struct thread *b))
{
    order = precedes;
}

static bool comes_before(const struct thread *a, const struct thread *b)
{
    return order(a, b) || (a->heap_turn < b->heap_turn && !order(b, a));
}

static void put(struct thread *thread, unsigned place)
{
    heap[place] = thread;
    thread->heap_place = place;
}

/* The hole at `place` sinks to the bottom, and `thread` rises from there as far as it deserves. */
static void fill(unsigned place, struct thread *thread)
{
    for (unsigned child; (child = 2 * place) <= count; place = child) {
        child += child < count && comes_before(heap[child + 1], heap[child]);
        put(heap[child], place);
    }
    for (; place > 1 && comes_before(thread, heap[place / 2]); place /= 2)
        put(heap[place / 2], place);
    put(thread, place);
}

void ready_heap_add(struct thread *thread, bool ahead_of_equals)
{
    static int64_t turns;
    turns++;
    thread->heap_turn = ahead_of_equals ? -turns : turns;
    fill(++count, thread);
}

void ready_heap_remove(struct thread *thread)
{
    struct thread *last = heap[count--];
    if (last != thread)
        fill(thread->heap_place, last);
}

struct thread *ready_heap_first(void)
{
    return count > 0 ? heap[1] : NULL;
}
