#include "sqlite/bind/families.h"

const Family DEPARTURE_FAMILY = {0};
