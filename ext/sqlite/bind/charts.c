#include "sqlite/bind/families.h"

const Family CHART_FAMILY = {0};
