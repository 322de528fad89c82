/* Whether a text is well-formed XML of the plain kind that a chart is: one element, with no
 * comments, declarations or character data sections inside. */
#ifndef RAIL_FUZZ_XML_H
#define RAIL_FUZZ_XML_H

#include "fuzz.h"

/* The text ends in a zero. */
bool is_xml(const char *text, size_t size);

#endif
