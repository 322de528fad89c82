#include "sqlite/bind/families.h"

const Family SCHEDULE_FAMILY = {0};
