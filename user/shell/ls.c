/* ls: lists the name space, oldest first. There are no folders, so it needs no arguments. */
#include <stdio.h>

#include "abi/file.h"
#include "c/internal.h"

int main(void)
{
    char path[NODE_PATH_SIZE] = "";
    for (int i = 0; system_call(NULL, SYS_name_info, false, i, path) == 0; i++)
        if (*path) /* what IPC_PRIVATE has made has no name */
            puts(path);
    return 0;
}
