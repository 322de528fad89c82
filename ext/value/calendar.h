/* The Gregorian calendar, counted in days from 1970-01-01. */
#ifndef RAIL_VALUE_CALENDAR_H
#define RAIL_VALUE_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum { SECONDS_PER_MINUTE = 60, SECONDS_PER_HOUR = 3600, SECONDS_PER_DAY = 86400 };

typedef struct {
    int64_t year, month, day;
} Date;

bool date_exists(Date date);
int64_t date_to_days(Date date);
Date date_from_days(int64_t days);

#endif
