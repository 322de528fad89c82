/* The headings that people give their columns, in English, German, French, Italian and Spanish.
 * A file's column is taken for a field by its heading only if no column has the field's own name.
 *
 *     Heading heading = heading_read(value_string("Zugnr. (Soll)"));
 *     uint32_t rank = heading_rank(&heading, &ALLOCATIONS, field); */
#ifndef RAIL_TABLE_CSV_HEADINGS_H
#define RAIL_TABLE_CSV_HEADINGS_H

#include "table/schema.h"

enum { HEADING_KEY_SIZE = 40, TICKS_PER_HEADING = 5000 };

typedef struct {
    Value text;
    char key[HEADING_KEY_SIZE]; /* its letters and digits outside brackets, without accents */
    bool has_unit;              /* in brackets, and other than seconds or a clock time */
    uint32_t meaning;           /* NONE if it is in no list */
    uint32_t rank;              /* among the headings of that meaning */
} Heading;

Heading heading_read(Value text);

/* Beside a Spanish heading, "via" is a platform also without its accent. */
void headings_read_together(Heading *headings, size_t count);

/* Ranks below this are those of a field's own names, which any table may use. */
enum { FIRST_HEADING_RANK = 3 };

/* How well it fits a field. The lowest rank is the best, and NONE is no fit. */
uint32_t heading_rank(const Heading *heading, const Schema *schema, const Field *field);

/* The field of the schema that it fits best, or NULL. */
const Field *heading_field(const Heading *heading, const Schema *schema, uint32_t *rank);

/* The name of that field, or else "date" or "days" for the days on which a row applies, or NULL.
 * A duration with a unit has none, since its numbers would be read without it. */
const char *heading_name(const Heading *heading, const Schema *schema, uint32_t *rank);

bool heading_is_of_operating_days(const Heading *heading);

static inline bool heading_would_lose_unit(const Heading *heading, const Field *field) {
    return heading->has_unit && field->type == FIELD_QUANTITY && field->measure == MEASURE_DURATION;
}

/* The headings of a table's columns. */
typedef struct {
    const Schema *schema;
    Heading *at;
    uint32_t count;
} Headings;

bool headings_read(Headings *headings, const Schema *schema, const char **names, uint32_t count,
                   Pool *pool);

/* Each is NONE if there is none. */
typedef struct {
    uint32_t column, rank; /* the best, of those that fit no other field better */
    uint32_t rival;        /* a column that fits as well */
    uint32_t station;      /* where the field is a resource, and its column is of platforms */
} HeadingMatch;

HeadingMatch headings_match(const Headings *headings, const Field *field);

#endif
