#include "support/processes.h"

#include <stdio.h>
#include <turnstile.h>

int checked(int result, const char *call)
{
    if (result < 0) {
        perror(call);
        exit(1);
    }
    return result;
}

pid_t run_in_child(pid_t child, const char *name, void (*function)(int), int number)
{
    if (checked(child, "fork") > 0)
        return child;
    ts_name_thread(pthread_self(), "%s", name);
    function(number);
    exit(0);
}

void require_success(int status)
{
    assert(WIFEXITED(status) && WEXITSTATUS(status) == 0);
}
