/* What the polynomial algorithms of Flier et al. take from a plane drawing. A table does not prove
 * that it has one, and a flyover spoils it, so both are tested on the paths themselves.
 *
 * For yes, `matrix` is filled, in `pool`. For no, `objection` says why; so it does for a junction
 * that is too large, which is unknown. */
#ifndef RAIL_CONFLICT_JUNCTION_CONDITIONS_H
#define RAIL_CONFLICT_JUNCTION_CONDITIONS_H

#include "conflict/junction/conflict_matrix.h"

/* Below this, testing a condition takes no time. From here on `auto` tries what is linear first. */
enum { MANY_PATHS = 1000 };

/* Whether the paths can be ordered so that "earlier and disjoint" is transitive. It tries the order
 * of the terminals, and then searches in O(n^2), unless the budget cannot reach. */
Verdict find_transitive_order(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                              Budget *budget, Text *objection);

/* Whether each connected part has such an order. */
Verdict are_parts_ordered(const Site *site, List paths, Budget *budget, Text *objection);

/* Whether each train has one path, and two paths conflict exactly if the chords between their
 * terminals meet. The order is by the chords' high ends. O(n^2). */
Verdict find_chord_order(ConflictMatrix *matrix, Pool *pool, const Junction *junction,
                         Budget *budget, Text *objection);

/* Refuses the method if a train has more than so many paths. */
bool require_few_paths(const Site *site, List paths, uint32_t most, const char *method, Pool *pool);

/* What `auto` may spend on a test that can come to nothing: a moment, and twice what reading the
 * table took, but no more than half of what is left. */
Budget lend_for_conditions(Budget *budget, const Site *site);

/* Fails because a method that was asked for has this objection. */
bool refuse_method(const char *method, const Text *objection);

/* Which of the cases of Flier et al. a site is. All its paths count, fixed or not. */
typedef struct {
    uint32_t trains, max_paths;
    const char *layout;
    Verdict nested, monotone, as_chords; /* unknown without terminals */
    Verdict ordered;
} Classes;

/* What needs the paths compared with each other is unknown beyond MAX_MATRIX_PATHS. */
bool classify(Classes *classes, const Site *site, Context *context);

#endif
