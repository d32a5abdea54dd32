/* Time, in microseconds of the guest's clock. */
#pragma once

/* The time since boot. */
long long now(void);

/* Keeps the CPU busy until the caller has had it for that long. Unlike a sleep, it competes. */
void compute(int microseconds);

/* Sleeps that long; with a seed, for a random time that is as long on average. */
void sleep_about(int microseconds);
