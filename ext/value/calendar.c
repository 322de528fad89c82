#include "value/calendar.h"

#include "base/integers.h"

enum { DAYS_PER_400_YEARS = 146097 };

static bool is_leap(int64_t year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/* Month 13 gives the length of the year. */
static int64_t days_before_month(int64_t year, int64_t month) {
    static const int64_t days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return days[month - 1] + (month > 2 && is_leap(year));
}

static int64_t leap_days_before(int64_t year) {
    return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

static int64_t days_before_year(int64_t year) {
    return 365 * (year - 1970) + leap_days_before(year) - leap_days_before(1970);
}

bool date_exists(Date date) {
    return date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= days_before_month(date.year, date.month + 1) -
                           days_before_month(date.year, date.month);
}

int64_t date_to_days(Date date) {
    return days_before_year(date.year) + days_before_month(date.year, date.month) + date.day - 1;
}

Date date_from_days(int64_t days) {
    /* The mean length of a year is out by less than one year either way. */
    Date date = {.year = 1971 + floor_divide(days * 400, DAYS_PER_400_YEARS), .month = 12};
    while (days_before_year(date.year) > days)
        date.year--;
    days -= days_before_year(date.year);
    while (days_before_month(date.year, date.month) > days)
        date.month--;
    date.day = days - days_before_month(date.year, date.month) + 1;
    return date;
}
