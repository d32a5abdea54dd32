/*
 * The text of a name, such as `table->seat[3].self`. It is built from right to left, as a search
 * returns from the object to the variable that led there, so a search that fails writes nothing.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "abi/sync.h"
#include "c/names_table.h"

struct path {
    char *start; /* within `text`, which is filled to its end and has no terminator */
    bool starts_with_name, is_cut;
    /*
     * Two paths that read alike have the same key. They are different objects if their bases
     * differ: the base is the value of the path's last pointer, or else its variable's address.
     */
    uint32_t key;
    uintptr_t base;
    char text[TS_NAME_SIZE - 1];
};

void __path_clear(struct path *path);

/* Each of these puts one step in front of the path. */
void __path_add_name(struct path *path, const struct word *name);
void __path_add_index(struct path *path, uint32_t index);
void __path_add_arrow(struct path *path);

/* Gives the path as a name that no other object of this process has. */
void __path_finish(struct path *path, char name[TS_NAME_SIZE]);

/* Gives a name for an object that no path leads to. */
void __path_invent(const char *kind, char name[TS_NAME_SIZE]);
