/* What holds of a function's result, whatever the input. */
#ifndef RAIL_FUZZ_RULES_H
#define RAIL_FUZZ_RULES_H

#include "fuzz.h"

/* Of the table `result`. */
void rules_check(sqlite3 *db, const char *function);

/* Of `result` and `other`, which come from two searches of the same problem. */
void rules_compare(sqlite3 *db, const char *function);

#endif
