/* The arguments from_time and to_time, placed among the times of a table. */
#ifndef RAIL_VALUE_WINDOW_ENDS_H
#define RAIL_VALUE_WINDOW_ENDS_H

#include "base/context.h"
#include "value/timescale.h"

/* Notes both on a scale that has the form of the table's times, or none if the table is empty.
 * Fails if one cannot be compared with times of that form. */
bool window_ends_note(Timescale *scale, Quantity from, Quantity to, Context *context);

#endif
