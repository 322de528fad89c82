/* The statements that rewrite a table whose numbers or dates can be read in two ways. */
#ifndef RAIL_TABLE_DIAGNOSIS_REWRITE_H
#define RAIL_TABLE_DIAGNOSIS_REWRITE_H

#include "base/text.h"
#include "table/table.h"

/* If the cell is of that sort, appends its problem and a statement for each way to read it. */
bool rewrite_advise(Text *text, const Table *table, const Source *source, const Field *field,
                    Value cell);

#endif
