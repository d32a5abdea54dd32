/* The table that every solution of the dining philosophers shares. */
#pragma once

#define PHILOSOPHERS_MAX 64

/* Philosopher i sits between chopstick i, on the left, and the next one, on the right. */
extern int philosophers;

static inline int left_of(int philosopher)
{
    return philosopher;
}

static inline int right_of(int philosopher)
{
    return (philosopher + 1) % philosophers;
}

/* Lets the others run. */
void think(void);

/* Going from one chopstick to the other takes a while. */
void reach(void);

/* Takes a while, and fails an assertion if a neighbour eats meanwhile. */
void eat(int philosopher);

/* After the philosophers have been joined: checks that each had `meals` meals, and says so. */
void check_meals(int meals);
