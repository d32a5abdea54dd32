/* Objects that no variable names, beside variables that seem to. */
#include <stdint.h>

#include "use.h"

struct holder {
    sem_t *sem;
};

sem_t *below;
struct holder *wild[3];

static union {
    sem_t one;
    sem_t other;
} either;

static void use(void *object)
{
    USE(object); // ?
}

/* EBP still holds its caller's frame, or anything else. */
__attribute__((optimize("O2", "omit-frame-pointer"), noinline)) static void frameless(void *object)
{
    sem_t *volatile decoy = NULL;
    USE(object); // ?
    (void)decoy;
}

static void leave_on_stack(void *object)
{
    void *volatile litter[64];
    for (int i = 0; i < 64; i++)
        litter[i] = object;
    (void)litter;
}

static void declared_later(void *object)
{
    USE(object); // ?
    sem_t *unset = NULL;
    (void)unset;
}

int main(void)
{
    wild[0] = (struct holder *)4;
    wild[1] = (struct holder *)0x80000000;
    wild[2] = (struct holder *)UINTPTR_MAX;

    /* The object lies a whole number of elements above `below`, but in another block. */
    below = calloc(2, sizeof(sem_t));
    char *block = calloc(3, sizeof(sem_t));
    use(block + sizeof(sem_t) - (uintptr_t)(block - (char *)below) % sizeof(sem_t));

    use(&either.other);
    frameless(malloc(sizeof(sem_t)));
    void *object = malloc(sizeof(sem_t));
    leave_on_stack(object);
    declared_later(object);
    return 0;
}
