/* The order of ids: integers first, by value, then the others by their bytes. These take keys, as
 * id_key() gives them. */
#ifndef RAIL_VALUE_ID_ORDER_H
#define RAIL_VALUE_ID_ORDER_H

#include "value/value.h"

bool id_is_integer(Value key);
int id_compare(Value a, Value b);

/* The order of two that are known not to be integers. */
int id_compare_bytes(Value a, Value b);

#endif
