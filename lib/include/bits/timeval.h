/* Apart from bits/time.h, since <time.h> does not define it. */
#pragma once

#include <bits/time.h>

typedef long suseconds_t;

struct timeval {
    time_t tv_sec;
    suseconds_t tv_usec;
};
