/* The functions that `exit` calls, the newest first. */
#include <stdlib.h>

#include "c/internal.h"

struct exit_handler {
    void (*function)(void);
    struct exit_handler *older;
};

static LIBRARY_LOCK(exit_lock, "atexit");
static struct exit_handler *newest;

PUBLIC int atexit(void (*function)(void))
{
    struct exit_handler *handler = malloc(sizeof *handler);
    if (!handler)
        return -1;
    library_lock(CALL_SITE, &exit_lock);
    *handler = (struct exit_handler){function, newest};
    newest = handler;
    library_unlock(CALL_SITE, &exit_lock);
    return 0;
}

/* A handler leaves the list before it runs, so it may itself call atexit or exit. */
void __run_exit_handlers(call_site site)
{
    for (;;) {
        library_lock(site, &exit_lock);
        struct exit_handler *handler = newest;
        if (handler)
            newest = handler->older;
        library_unlock(site, &exit_lock);
        if (!handler)
            return;
        handler->function();
    }
}
