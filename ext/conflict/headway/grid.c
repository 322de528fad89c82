/* Puts headways, and a window, on a grid of time. */
#include "conflict/headway/headways.h"

static bool check_window(const HeadwayOptions *options, Context *context) {
    Quantity from = options->from_time, to = options->to_time;
    if ((from.form == FORM_NONE) != (to.form == FORM_NONE))
        return context_fail(
            context, FAULT_BAD_ARGUMENT,
            "a window needs both {from_time} and {to_time}, and {%s} is missing" HINT
            "Give both, or neither to get one clique for each class of time shifts",
            from.form == FORM_NONE ? "from_time" : "to_time");
    if (from.form != to.form)
        return context_fail(context, FAULT_MIXED_TIMES,
                            "{from_time =} %s is %s, but {to_time =} %s is %s" HINT
                            "Write both in one way",
                            quantity_show(from).text, form_name(from.form), quantity_show(to).text,
                            form_name(to.form));
    if (decimal_compare(from.amount, to.amount) > 0)
        return context_fail(context, FAULT_END_BEFORE_START,
                            "{to_time =} %s is before {from_time =} %s" HINT "%s",
                            quantity_show(to).text, quantity_show(from).text,
                            from.form == FORM_CLOCK ? "Past midnight, count on from 24:00"
                                                    : "Swap them, or correct one");
    return true;
}

/* The first row whose headway has this form, or NONE. */
static uint32_t find_form(const Table *table, Form form) {
    for (uint32_t i = 0; i < table->count; i++)
        if (table_quantity(table, &HEADWAY_HEADWAY, i).form == form)
            return i;
    return NONE;
}

/* A column that mixes numbers and clock text is a fault of the table, so it is reported with its
 * row. Where faults are collected, the checks go on as if the numbers were seconds. */
static bool check_mixing(Timescale *scale, const Table *table, uint32_t number) {
    uint32_t text = find_form(table, FORM_CLOCK);
    if (text == NONE || scale->unit != UNIT_NOT_GIVEN)
        return true;
    Shown buffer;
    scale->unit = UNIT_SECONDS;
    return table_fault(
        table, FAULT_MIXED_TIMES, table_row(table, text), &HEADWAY_HEADWAY,
        quantity_to_value(table_quantity(table, &HEADWAY_HEADWAY, text), &buffer),
        "this is clock text, but {row} %u has the number %s, which could be seconds or minutes" HINT
        "Add {unit =} 's' or {unit =} 'min', or write all in one way",
        table_row(table, number),
        quantity_show(table_quantity(table, &HEADWAY_HEADWAY, number)).text);
}

/* Checks the options, and sets the scale. */
static bool grid_fix_scale(Timescale *scale, const Table *table, const HeadwayOptions *options) {
    Context *context = table->pool->context;
    *scale = (Timescale){.unit = options->unit, .form = options->from_time.form};
    if (!check_window(options, context))
        return false;
    uint32_t number = find_form(table, FORM_NUMBER);
    if (number != NONE && scale->form == FORM_NONE)
        scale->form = FORM_NUMBER;
    if (number != NONE && scale->form == FORM_NUMBER && !check_mixing(scale, table, number))
        return false;
    timescale_note(scale, options->step);
    timescale_note(scale, options->from_time);
    timescale_note(scale, options->to_time);
    if (!table_note(table, &HEADWAY_HEADWAY, scale) || !table_fix_scale(table, scale))
        return false;
    if (options->step.form != FORM_NONE && timescale_ticks(scale, options->step) < 1)
        return context_fail(context, FAULT_LIMIT,
                            "{step =} %s is too fine for 64 bits to count the times and the "
                            "headways of table %s" HINT "Give a larger {step}",
                            quantity_show(options->step).text, table->name.text);
    return true;
}

static Shown show_ticks(const Headways *headways, uint64_t ticks) {
    return value_show(timescale_duration(&headways->scale, ticks));
}

static int64_t default_step(const HeadwayMatrix *matrix) {
    int64_t step = 0;
    for (size_t i = 0; i < (size_t)matrix->count * matrix->count && step != 1; i++)
        step = common_divisor(matrix->steps[i], step);
    return greatest(step, 1); /* an empty table has no headways */
}

static bool round_up(const Headways *headways, uint32_t number, const Table *table) {
    const Track *track = &headways->tracks[number];
    uint32_t count = track->matrix.count;
    int64_t most = track_most_steps(track);
    for (uint32_t i = 0; i < count * count; i++) {
        int64_t ticks = track->given[i];
        track->matrix.steps[i] = (ticks - 1) / track->step + 1;
        if (track->matrix.steps[i] > most)
            return table_fault(
                table, FAULT_LIMIT, NO_ROW, &HEADWAY_HEADWAY, value_null(),
                "%sthe headway %s from type %s to type %s is too long to count in steps of %s" HINT
                "%s",
                on_track(headways->track_ids, number).text,
                show_ticks(headways, (uint64_t)ticks).text,
                value_show(track_type(headways, track, i / count)).text,
                value_show(track_type(headways, track, i % count)).text,
                show_ticks(headways, (uint64_t)track->step).text,
                most == MAX_STEPS
                    ? "The limit is 2^50 steps. Give a larger step, or round the headways"
                    : "Rounded up, it is past 64 bits. Use a larger unit");
    }
    return context_work(table->pool->context, 30 * (uint64_t)count * count);
}

static bool set_window(Headways *headways, uint32_t number, Quantity to_time, Context *context) {
    Track *track = &headways->tracks[number];
    track->window = ALL_TIME;
    if (to_time.form == FORM_NONE || !track->matrix.count)
        return true;
    uint64_t length = distance(headways->origin, timescale_ticks(&headways->scale, to_time));
    uint64_t last = length / (uint64_t)track->step;
    if (last > MAX_STEPS)
        return context_fail(
            context, FAULT_LIMIT,
            "%sa window of length %s has more than the limit of 2^50 steps of %s" HINT
            "Give a shorter window, or a larger {step}",
            on_track(headways->track_ids, number).text, show_ticks(headways, length).text,
            show_ticks(headways, (uint64_t)track->step).text);
    track->window = (Times){0, (int64_t)last};
    return true;
}

/* Sets a track's step and window, and turns its matrix from ticks into steps, rounding up. */
static bool grid_apply(Headways *headways, uint32_t number, const Table *table,
                       const HeadwayOptions *options) {
    Track *track = &headways->tracks[number];
    track->step = options->step.form == FORM_NONE
                      ? default_step(&track->matrix)
                      : timescale_ticks(&headways->scale, options->step);
    track->matrix.steps =
        pool_alloc(table->pool, track->matrix.count, track->matrix.count * sizeof *track->given);
    return track->matrix.steps && round_up(headways, number, table) &&
           set_window(headways, number, options->to_time, table->pool->context);
}

bool headways_build(Headways *headways, Table *table, const HeadwayOptions *options) {
    Timescale scale;
    if (!grid_fix_scale(&scale, table, options) ||
        !headways_build_in_ticks(headways, table, &scale))
        return false;
    headways->origin = timescale_ticks(&scale, options->from_time);
    for (uint32_t track = 0; track < headways_track_count(headways); track++)
        if (!grid_apply(headways, track, table, options))
            return false;
    return true;
}
