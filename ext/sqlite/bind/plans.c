#include "sqlite/bind/families.h"

const Family PLAN_FAMILY = {0};
