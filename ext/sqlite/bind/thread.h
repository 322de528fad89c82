/* The arguments of every function that takes a table of threads. */
#ifndef RAIL_SQLITE_BIND_THREAD_H
#define RAIL_SQLITE_BIND_THREAD_H

#include "conflict/separation/threads.h"
#include "sqlite/vtab/function.h"

extern const Parameter ARG_DISTANCE;

ThreadOptions thread_options_of(const Call *call);

#endif
