/* The inputs of one statement, so that it sees one state of its sources and solves each problem
 * once, however many cursors it has and in whatever order they ask.
 *
 * SQLite closes a statement's cursors only when it ends, so a cache lives as long as any cursor has
 * it. The calls inside a source belong to the statement that reads the source. */
#ifndef RAIL_SQLITE_VTAB_INPUT_CACHE_H
#define RAIL_SQLITE_VTAB_INPUT_CACHE_H

#include "sqlite/vtab/input.h"

typedef struct InputCache InputCache;

/* That of the running statement. Failures go into the host; NULL is one. */
InputCache *input_cache_enter(Host *host);
void input_cache_leave(InputCache *cache);

/* False once the program has written between two rows of the statement. */
bool input_cache_is_current(InputCache *cache);

/* As input_load(), unless the statement has such an input already. */
Input *input_cache_get(InputCache *cache, const Function *function, const Arguments *arguments,
                       bool must_be_whole);

/* For an input that a cursor has done with. It is kept if there is room. */
void input_cache_put_back(InputCache *cache, Input *input);

/* The bytes that a statement may keep for later, of inputs and again of automatic indexes. */
size_t input_cache_room(void);

#endif
