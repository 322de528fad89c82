/* The one virtual-table module, which serves every table-valued function. */
#ifndef RAIL_SQLITE_VTAB_MODULE_H
#define RAIL_SQLITE_VTAB_MODULE_H

#include "sqlite/host/host.h"
#include "sqlite/vtab/function.h"

int vtab_register(Connection *connection, const Function *function);

#endif
