/* Bugs in what threads do to memory: global, on the heap, on a stack, and shared by processes. */
#include <sys/mman.h>
#include <sys/wait.h>

#include "pairs.h"

static int balance = 100, counter, stage;

static void withdraws(void)
{
    lock_if_fixed();
    if (balance >= 100)
        ts_fetch_and_add(&balance, -100);
    unlock_if_fixed();
}

static void check_then_act(void)
{
    together(withdraws, withdraws);
    assert(balance == 0);
}

/* Without a tag, a pop can be fooled by a node that was popped and pushed again. */
static int next_of[4] = {0, 2, 3, 0};
static atomic_int top = 1, owners[4];

static bool replace_top(int *old, int node)
{
    int tag = fixed ? (*old & ~3) + 4 : 0;
    return atomic_compare_exchange_weak(&top, old, tag | node);
}

static int pop(void)
{
    int old = top;
    while (!replace_top(&old, __atomic_load_n(&next_of[old & 3], __ATOMIC_RELAXED)))
        continue;
    assert(owners[old & 3]++ == 0);
    return old & 3;
}

static void pops_two_and_pushes_one(void)
{
    int node = pop();
    pop();
    owners[node]--;
    int old = top;
    do
        __atomic_store_n(&next_of[node], old & 3, __ATOMIC_RELAXED);
    while (!replace_top(&old, node));
}

static void stack_aba(void)
{
    together(pop, pops_two_and_pushes_one);
    pop();
}

static struct node {
    struct node *next;
    int value;
} * _Atomic head;

static void pushes(int number)
{
    struct node *node = malloc(sizeof *node);
    node->value = number;
    node->next = head;
    if (!fixed)
        head = node;
    while (fixed && !atomic_compare_exchange_strong(&head, &node->next, node))
        continue;
}

static void lost_push(void)
{
    start(pushes, 2);
    together(pushes, pushes);
    assert(head->next && head->next->next);
}

static void lets_go(void)
{
    struct node *node = head;
    int left = ts_fetch_and_add(&node->value, -1) - 1;
    if ((fixed ? left : node->value) == 0)
        free(node);
}

static void double_free(void)
{
    head = calloc(1, sizeof *head);
    head->value = 2;
    together(lets_go, lets_go);
}

static void counts_at(int *count)
{
    lock_if_fixed();
    ++*count;
    unlock_if_fixed();
}

static void escaped_local(void)
{
    int total = 0;
    start(counts_at, (intptr_t)&total);
    counts_at(&total);
    join_all();
    assert(total == 2);
}

static void lends_its_stack(void)
{
    int own = 0;
    pthread_t borrower;
    pthread_create(&borrower, NULL, (void *)counts_at, &own);
    started[1] = borrower;
    if (fixed)
        pthread_join(borrower, NULL);
}

static void dead_stack(void)
{
    start(lends_its_stack, 0);
    join_all();
    if (!fixed)
        pthread_join(started[1], NULL);
}

static struct point {
    int x, y, z;
} shared_point;
static bool by_assignment;

static void copy_point(struct point *to, const struct point *from)
{
    lock_if_fixed();
    if (by_assignment)
        *to = *from;
    else
        memcpy(to, from, sizeof *to);
    unlock_if_fixed();
}

static void moves_point(void)
{
    copy_point(&shared_point, &(struct point){1, 1, 1});
}

static void reads_point(void)
{
    struct point seen;
    copy_point(&seen, &shared_point);
    assert(seen.x == seen.z);
}

static void torn_memcpy(void)
{
    together(moves_point, reads_point);
}

static void torn_assignment(void)
{
    by_assignment = true;
    torn_memcpy();
}

static void check_point(struct point point)
{
    assert(point.x == point.z);
}

static void passes_point(void)
{
    lock_if_fixed();
    check_point(shared_point);
    unlock_if_fixed();
}

static struct point make_point(int value)
{
    return (struct point){value, value, value};
}

static void stores_result(void)
{
    lock_if_fixed();
    shared_point = make_point(1);
    unlock_if_fixed();
}

static void torn_by_value(void)
{
    together(stores_result, passes_point);
}

static char text[16];

static void appends(void)
{
    lock_if_fixed();
    strcat(text, "ab");
    unlock_if_fixed();
}

static void shared_string(void)
{
    together(appends, appends);
    assert(strlen(text) == 4);
}

static struct {
    unsigned one : 1, other : 1;
} bits;

static void sets_bit(int which)
{
    lock_if_fixed();
    if (which)
        bits.one = 1;
    else
        bits.other = 1;
    unlock_if_fixed();
}

static void neighbouring_bits(void)
{
    together(sets_bit, sets_bit);
    assert(bits.one && bits.other);
}

static void counts_to_four(void)
{
    lock_if_fixed();
    for (int i = 1; i <= 4; i++)
        stage = i;
    unlock_if_fixed();
}

static void sees_two_stages(void)
{
    lock_if_fixed();
    int first = stage, second = stage;
    unlock_if_fixed();
    assert(first != 1 || second != 4 || counter);
}

static void sees_three_stages(void)
{
    lock_if_fixed();
    int first = stage, second = stage;
    unlock_if_fixed();
    assert(first != 1 || second != 3);
}

static void two_preemptions(void)
{
    together(counts_to_four, sees_two_stages);
}

static void three_preemptions(void)
{
    together(counts_to_four, sees_three_stages);
}

static void hundred_counters(void)
{
    for (int i = 0; i < 100; i++)
        start(counts_at, (intptr_t)&counter);
    join_all();
    assert(counter == 100);
}

static void sets_both(void)
{
    lock_if_fixed();
    counter = 1;
    stage = 1;
    unlock_if_fixed();
}

static void checks_both(void)
{
    lock_if_fixed();
    int first = counter;
    assert(first <= stage);
    unlock_if_fixed();
}

static void one_in_a_hundred(void)
{
    for (int i = 0; i < 99; i++)
        start(sets_both, 0);
    start(checks_both, 0);
    join_all();
}

static void counts_long(void)
{
    lock_if_fixed();
    for (int i = 0; i < 100000; i++)
        counter++;
    unlock_if_fixed();
}

static void long_count(void)
{
    together(counts_long, counts_long);
    assert(counter == 200000);
}

static void after_long_start(void)
{
    static int table[50000];
    for (int i = 0; i < 50000; i++)
        table[i] = i;
    check_then_act();
}

static void two_processes(void)
{
    struct {
        sem_t mutex;
        int count;
    } *shared = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    sem_init(&shared->mutex, 1, fixed ? 1 : 2);
    pid_t child = fork();
    sem_wait(&shared->mutex);
    shared->count++;
    sem_post(&shared->mutex);
    counter++; /* each has its own */
    if (child == 0)
        exit(0);
    wait(NULL);
    assert(shared->count == 2 && counter == 1);
}

static void draws(int me)
{
    next_of[me] = rand();
}

static void order_of_rand(void)
{
    int first = (srand(1), rand());
    srand(1);
    together(draws, draws);
    assert(next_of[0] == first || (fixed && next_of[1] == first));
}

PAIRS(PAIR(check_then_act), PAIR(stack_aba), PAIR(lost_push), PAIR(double_free),
      PAIR(escaped_local), PAIR(dead_stack), PAIR(torn_memcpy), PAIR(torn_assignment),
      PAIR(torn_by_value), PAIR(shared_string), PAIR(neighbouring_bits), PAIR(two_preemptions),
      PAIR(three_preemptions), PAIR(hundred_counters), PAIR(one_in_a_hundred), PAIR(long_count),
      PAIR(after_long_start), PAIR(two_processes), PAIR(order_of_rand))
