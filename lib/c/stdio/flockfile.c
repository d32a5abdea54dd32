/*
 * Holding a stream over several calls. One `write` needs no lock to stay whole, so output takes
 * the stream's lock only in a program that links this file.
 */
#include "c/stdio/stream.h"

const bool __output_takes_lock = true;

PUBLIC void flockfile(FILE *stream)
{
    library_lock(CALL_SITE, &stream->lock);
}

PUBLIC int ftrylockfile(FILE *stream)
{
    return system_call(CALL_SITE, SYS_owned_wait, &stream->lock, DONT_WAIT) < 0 ? EBUSY : 0;
}

PUBLIC void funlockfile(FILE *stream)
{
    library_unlock(CALL_SITE, &stream->lock);
}
