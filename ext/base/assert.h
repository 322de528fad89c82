/* Checks of invariants, which only the test builds make: see -DRAIL_ASSERTS. */
#ifndef RAIL_BASE_ASSERT_H
#define RAIL_BASE_ASSERT_H

#ifdef RAIL_ASSERTS
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)sizeof(condition))
#endif

#endif
