#include "sqlite/bind/families.h"

const Family THREAD_FAMILY = {0};
