#pragma once

#include <bits/status.h>
#include <signal.h>

pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);
