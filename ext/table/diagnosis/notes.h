/* What rail_check says on request beside the faults: what is only suspect, and which column was
 * taken for what. */
#ifndef RAIL_TABLE_DIAGNOSIS_NOTES_H
#define RAIL_TABLE_DIAGNOSIS_NOTES_H

#include "table/table.h"

/* For a table that has just been read, and whose options have `notes`. */
bool notes_add(const Table *table, const Source *source);

#endif
