/* Numbers as spreadsheets show them: with their thousands separated, or a typographic minus. */
#ifndef RAIL_VALUE_GROUPED_H
#define RAIL_VALUE_GROUPED_H

#include "value/decimal.h"

/* Reads trimmed text that decimal_parse() refused: 1 200,5 or 1'200.5 or 1,200,000. Groups between
 * points give NUMBER_AMBIGUOUS, because 1.200 in the next row would pass for 1.2. */
NumberResult grouped_parse(Value text, Decimal *decimal);

/* Whether the text is like 1.200, where `mark` may separate either thousands or decimals. */
bool grouped_could_be_decimals(Value text, char mark);

#endif
