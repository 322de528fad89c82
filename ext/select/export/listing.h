/* Writes a program as the lines of a file in the LP or the MPS format, a few at a time.
 *
 * Variables and rows get numbered names. Ids appear only in comments, as JSON, so no id can change
 * what a solver reads. */
#ifndef RAIL_SELECT_EXPORT_LISTING_H
#define RAIL_SELECT_EXPORT_LISTING_H

#include "select/export/program.h"

typedef enum { FORMAT_LP, FORMAT_MPS } Format;

typedef struct {
    const Program *program;
    Format format;
    const Timescale *scale; /* these two give the delays of the options */
    int64_t step;
    Lists rows_of; /* by variable, for MPS */
} Listing;

/* Set the other fields first. */
bool listing_prepare(Listing *listing, Pool *pool);

/* A walk over the lines. A file is sections, and a section is parts of some lines each. */
typedef struct {
    const Listing *listing;
    uint32_t section, part; /* the next to be written */
    Text text, json;
    size_t next; /* where in `text` the next line begins */
    Value line;
} Lines;

/* Lines start zeroed, and can be started again. */
void lines_start(Lines *lines, Pool *pool, const Listing *listing);
bool lines_next(Lines *lines);

#endif
