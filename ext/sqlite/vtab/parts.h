/* partition_by: an input that is several problems. The function's `load` runs once for each, with a
 * context and a pool of the part's own, so that no function knows of parts. */
#ifndef RAIL_SQLITE_VTAB_PARTS_H
#define RAIL_SQLITE_VTAB_PARTS_H

#include "base/lists.h"
#include "sqlite/vtab/input.h"
#include "table/partition.h"

/* A table that the parts read. */
typedef struct SharedTable {
    const Parameter *parameter;
    bool is_absent;
    SplitTable split;
    struct SharedTable *next;
} SharedTable;

typedef struct Part {
    Context context; /* first, so that a poll finds the rest */
    Context *outer;  /* that it polls */
    SearchState search;
    Pool pool;
    Call call;
    const PartKey *key;
    Value name;       /* what the column `part` shows */
    const void *data; /* what the function's `load` returned; NULL until it has */
    List groups;      /* for each of its groups, the number among those of all the parts */

    bool may_use_host;
    bool needs_host;      /* its load has given up for a table that only the host can read */
    SharedTable *lacking; /* a table of which it needs all columns */
    double seconds;       /* of time_limit that it was given */
    bool used_its_time;
} Part;

typedef struct Parts {
    Partitioning partition;
    SharedTable *tables;
    Part *at;
    uint32_t count;
    bool has_groups;
    Ids groups;
} Parts;

/* Loads the input of a call whose arguments are parsed. Failures go into the input's host. */
void parts_load(Input *input);
void parts_release(Parts *parts);

/* The table behind a parameter. NULL on failure, and if it is yet to be read and the part is not on
 * the host's thread: its load must then return, and is run again there. */
SharedTable *part_find_table(Part *part, const Parameter *parameter);

#endif
