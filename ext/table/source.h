/* Rows as the host hands them to the reader. */
#ifndef RAIL_TABLE_SOURCE_H
#define RAIL_TABLE_SOURCE_H

#include "table/batch.h"

/* One pass over the rows. */
typedef struct {
    /* The columns to fetch, each once. Where the first is blank, all the source's columns are
     * fetched, so that an empty row can be told from a faulty one. With none named, all are. */
    const uint32_t *columns;
    uint32_t column_count;

    /* Gets the cells by column, valid during the call. Returns false to end the pass. */
    bool (*visit)(void *visitor, const Value *cells);
    void *visitor;

    /* Optional: the same for many rows at once. It may be called on another thread. */
    bool (*visit_batch)(void *visitor, const Batch *batch);
} Pass;

static inline bool pass_visit(const Pass *pass, const Batch *batch) {
    if (pass->visit_batch)
        return pass->visit_batch(pass->visitor, batch);
    for (uint32_t row = 0; row < batch->count; row++)
        if (!pass->visit(pass->visitor, batch_row(batch, row)))
            return false;
    return true;
}

typedef struct Source {
    const char *name; /* as the user gave it, for messages */
    const char *sql;  /* what follows FROM to read it; NULL for a query */
    const char **column_names;
    uint32_t column_count;
    const char **column_types; /* as declared, for the first `typed_count`; only for a tap */
    uint32_t typed_count;
    bool is_file; /* its rows are numbered as its lines, and its columns may go by headings */
    uint32_t header_line; /* of a file, or 0 */

    /* False if the context failed, whether in the host or in the visitor. */
    bool (*run)(struct Source *source, const Pass *pass);
} Source;

#endif
