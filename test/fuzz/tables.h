/* Random input tables of each kind. */
#ifndef RAIL_FUZZ_TABLES_H
#define RAIL_FUZZ_TABLES_H

#include "draw.h"

enum { TRACKS = 2 };

/* Creates the table `name`, unless it is there. A kind is the name of a default table. */
void table_draw(sqlite3 *db, Draw *draw, const char *kind, const char *name);

#endif
