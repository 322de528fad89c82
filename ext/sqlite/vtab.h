/* The one virtual-table module, which serves every table-valued function. */
#ifndef RAIL_SQLITE_VTAB_H
#define RAIL_SQLITE_VTAB_H

#include "sqlite/function.h"
#include "sqlite/host.h"

int vtab_register(Connection *connection, const Function *function);

#endif
