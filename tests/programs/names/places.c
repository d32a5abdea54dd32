/* The tests of source lines and of paths look at this program; its line numbers do not matter. */
#include <stdlib.h>

struct queue {
    char tag;
    unsigned bits : 3;
    struct queue *next;
    short cells[2][3];
    union {
        long long whole;
        struct {
            int low, high;
        };
    };
};

volatile int flag[2];
struct queue queue;

static inline __attribute__((always_inline)) int inlined(int value)
{
    return value / flag[1]; // divides
}

static int compare(const void *left, const void *right)
{
    return inlined(*(const int *)left) - *(const int *)right; // compares
}

static __attribute__((noinline)) void sort(void)
{
    int numbers[3] = {3, 1, 2};
    qsort(numbers, 3, sizeof numbers[0], compare); // sorts
    queue.low = numbers[0];
}

int main(void)
{
    sort(); // starts
    return queue.high;
}
