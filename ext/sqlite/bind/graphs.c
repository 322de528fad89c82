#include "sqlite/bind/families.h"

const Family GRAPH_FAMILY = {0};
