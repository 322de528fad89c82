/* Shows a time or a length that falls between two ticks of its scale, as where trains cross. */
#ifndef RAIL_VALUE_FRACTION_H
#define RAIL_VALUE_FRACTION_H

#include "base/wide.h"
#include "value/timescale.h"

/* A real; or text in `buffer`, rounded to a millisecond or to a tick if that is finer. On a whole
 * tick it is the same as timescale_time(). */
Value fraction_to_value(const Timescale *scale, Ratio ticks, Shown *buffer);

#endif
