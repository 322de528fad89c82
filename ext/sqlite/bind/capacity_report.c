/* capacity_report: how much of each hour the trains take on each track.
 *
 *     SELECT from_station, from_time, occupancy FROM capacity_report WHERE headway = 180; */
#include "capacity/consumption.h"
#include "sqlite/bind/either_input.h"
#include "sqlite/bind/families.h"
#include "sqlite/bind/headway.h"
#include "value/time_text.h"

static const Parameter ARG_SUPPLEMENT = {"supplement", PARAMETER_DURATION, "0.33",
                                         .sign = SIGN_NOT_NEGATIVE};

typedef struct {
    TimetableOrHolds source;
    int64_t step;
    int64_t supplement; /* for each step with trains, */
    Decimal share;      /* or of the time that they need */
    Consumptions rows;
} CapacityReport;

/* Less than a second or a minute for a whole step would mean nothing. */
static bool is_share(const Call *call, Quantity supplement) {
    return supplement.form == FORM_NUMBER &&
           decimal_compare(supplement.amount, (Decimal){1, 0}) < 0 &&
           call_unit(call) != UNIT_HOURS && call_unit(call) != UNIT_DAYS;
}

static const void *load_report(Call *call) {
    Pool *pool = call_pool(call);
    CapacityReport *report = pool_zeroed(pool, 1, sizeof *report);
    Quantity step = duration_or_seconds(call, &ARG_STEP, SECONDS_PER_HOUR);
    Quantity supplement = call_quantity(call, &ARG_SUPPLEMENT);
    if (!report)
        return NULL;
    if (is_share(call, supplement)) {
        report->share = supplement.amount;
        supplement = (Quantity){.form = FORM_NONE};
    }
    TimetableOptions options = timetable_options_of(call);
    options.skips_terms = true;
    options.others[0] = (ScaledArgument){ARG_STEP.name, step, false};
    options.others[1] = (ScaledArgument){ARG_SUPPLEMENT.name, supplement, false};
    if (!read_either(call, &options, &report->source))
        return NULL;
    const TimetableOrHolds *source = &report->source;
    report->step = timescale_ticks(source->scale, step);
    report->supplement = timescale_ticks(source->scale, supplement);
    if (report->step < 1 || report->step > MAX_TIMETABLE_TICKS) {
        argument_fail(pool->context, FAULT_LIMIT, ARG_STEP.name, quantity_show(step),
                      "this cannot be counted in 64 bits beside the times" HINT
                      "Give a step such as '1:00'");
        return NULL;
    }
    bool ok = source->holds
                  ? consumption_of_holds(&report->rows, pool, source->holds, report->step)
                  : consumption_of_timetable(&report->rows, pool, source->timetable, report->step);
    return ok ? report : NULL;
}

static bool next_step(Scan *scan) {
    return scan->index < ((const CapacityReport *)scan->input)->rows.count;
}

/* In ticks, times the power of ten that makes the share whole: exact for all usual figures. */
static double occupied_of(const CapacityReport *report, const Consumption *row) {
    double whole = (double)row->compressed + (double)row->closed +
                   (row->trains ? (double)report->supplement : 0);
    double added = (double)row->compressed * (double)report->share.digits;
    whole *= (double)POWERS_OF_TEN[report->share.decimals];
    return whole + added;
}

enum {
    REPORT_FROM_STATION,
    REPORT_TO_STATION,
    REPORT_TRACK,
    REPORT_FROM_TIME,
    REPORT_TO_TIME,
    REPORT_TRAINS,
    REPORT_OCCUPIED,
    REPORT_OCCUPANCY
};

static Value report_cell(Scan *scan, int column) {
    const CapacityReport *report = scan->input;
    const TimetableOrHolds *source = &report->source;
    const Consumption *row = &report->rows.at[scan->index];
    const Ids *places = source->holds ? source->holds->resources : source->timetable->stations;
    double power = (double)POWERS_OF_TEN[report->share.decimals];
    switch (column) {
    case REPORT_FROM_STATION:
        return ids_value(places, row->from);
    case REPORT_TO_STATION:
        return ids_value(places, row->to);
    case REPORT_TRACK:
        return source->holds ? ids_value(places, row->track) : value_integer(row->track);
    case REPORT_FROM_TIME:
        return timescale_time(source->scale, row->start, &scan->buffer);
    case REPORT_TO_TIME:
        return timescale_time(source->scale, row->start + report->step, &scan->buffer);
    case REPORT_TRAINS:
        return value_integer(row->trains);
    case REPORT_OCCUPIED:
        return real_to_value(occupied_of(report, row) /
                             (power * (double)timescale_unit_ticks(source->scale)));
    default:
        return real_to_value(occupied_of(report, row) / (power * (double)report->step));
    }
}

const Function CAPACITY_REPORT = {
    .name = "capacity_report",
    .parameters = {EITHER_PARAMETERS, &ARG_STEP, &ARG_SUPPLEMENT},
    .columns =
        {
            [REPORT_FROM_STATION] = {"from_station", COLUMN_ID},
            [REPORT_TO_STATION] = {"to_station", COLUMN_ID},
            [REPORT_TRACK] = {"track", COLUMN_ID},
            [REPORT_FROM_TIME] = {"from_time", COLUMN_ANY},
            [REPORT_TO_TIME] = {"to_time", COLUMN_ANY},
            [REPORT_TRAINS] = {"trains", COLUMN_INTEGER},
            [REPORT_OCCUPIED] = {"occupied", COLUMN_NUMBER},
            [REPORT_OCCUPANCY] = {"occupancy", COLUMN_NUMBER},
        },
    .load = load_report,
    .next = next_step,
    .cell = report_cell,
};
