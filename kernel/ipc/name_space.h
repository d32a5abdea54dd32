/* The list in which unrelated processes find the same node. abi/file.h describes the requests. */
#pragma once

#include "ipc/node.h"

void name_space_init(void);

/* Both may block. An empty `path` stands for the node's id. */
int name_space_open(const char *path, struct open_request *request);
int name_space_unlink(const char *path, int id);

/* Gives the path of the node that is `index` in the list, if there is one. May block. */
bool name_space_path(int index, char path[NODE_PATH_SIZE]);

/* Makes it as it was at boot. No other thread may be using it. */
void name_space_clear(void);
