/* The first stage of loading threads, for every function that takes a table of them. */
#ifndef RAIL_SQLITE_BIND_THREAD_H
#define RAIL_SQLITE_BIND_THREAD_H

#include "conflict/separation/threads.h"
#include "sqlite/vtab/call.h"

extern const Parameter ARG_DISTANCE;

ThreadOptions thread_options_of(const Call *call);

/* Reads the table that an argument names into one from table_create(&THREADS, ...). */
bool read_thread_table(Call *call, const Parameter *parameter, Table *table);

#endif
