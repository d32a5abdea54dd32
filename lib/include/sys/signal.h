/* An older name for <signal.h>. */
#include <signal.h>
