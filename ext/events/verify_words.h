/* A broken rule in the user's own ids and times. */
#ifndef RAIL_EVENTS_VERIFY_WORDS_H
#define RAIL_EVENTS_VERIFY_WORDS_H

#include "events/operations.h"
#include "events/verify.h"

/* The released word of the column `rule`. */
const char *breach_rule(BreachKind kind);

/* Appends a sentence. `is_numbered` says whether the plan gave its own order of events. */
void breach_describe(Text *text, const Operations *operations, const Breach *breach,
                     bool is_numbered);

#endif
