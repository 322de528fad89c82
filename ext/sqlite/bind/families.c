#include "sqlite/bind/families.h"

const Family *const FAMILIES[] = {
    &CONFLICT_FAMILY,
    &SCHEDULE_FAMILY,
    &HEADWAY_FAMILY,
    &DEPARTURE_FAMILY,
    &THREAD_FAMILY,
    &MIS_FAMILY,
    &VDP_FAMILY,
    &CAPACITY_FAMILY,
    &CHART_FAMILY,
    &DISPATCH_FAMILY,
    &TIMETABLE_FAMILY,
    &CHECK_FAMILY,
    NULL,
};
