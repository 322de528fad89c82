/* The one place that holds the version. The Makefile and the packages read it from here. */
#ifndef RAIL_BASE_VERSION_H
#define RAIL_BASE_VERSION_H

#define RAIL_VERSION "0.1.0"

#endif
