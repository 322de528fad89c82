#include "select/delays.h"

/* The price of a step is exact up to here. A real such as 1.0 / 60 has more, by accident. */
enum { MAX_PRICE_DECIMALS = 9 };

static Quantity own_or(const Quantity *own, uint32_t path, Quantity argument) {
    return own && own[path].form != FORM_NONE ? own[path] : argument;
}

static Quantity max_delay_of(const Delays *delays, const Roster *roster, uint32_t path) {
    return roster->paths[path].fixed ? (Quantity){.form = FORM_NONE}
                                     : own_or(roster->max_delay, path, delays->max_delay);
}

static bool check_none_may_be_late(const Delays *delays, const Roster *roster, Context *context) {
    if (delays->max_delay.amount.digits)
        return context_fail(
            context, FAULT_BAD_ARGUMENT,
            "{max_delay =} %s needs {delay_step}, the grid on which delays are tried" HINT
            "Add it, as in <AND >{delay_step =} 30",
            quantity_show(delays->max_delay).text);
    for (uint32_t path = 0; roster->max_delay && path < roster->path_count; path++)
        if (max_delay_of(delays, roster, path).amount.digits)
            return context_fail(
                context, FAULT_BAD_ARGUMENT,
                "%s has max_delay %s, which needs <the argument >{delay_step}, the grid on which "
                "delays are tried" HINT
                "Add <WHERE >{delay_step =} 30<, or leave the column out in a view>",
                roster_show_path(roster, path).text, quantity_show(roster->max_delay[path]).text);
    return true;
}

bool delays_check(const Delays *delays, const Roster *roster, Context *context) {
    bool has_step = delays->step.form != FORM_NONE;
    if (delays->max_delay.form == FORM_NONE && !roster->max_delay &&
        (has_step || delays->cost.amount.digits))
        return context_fail(
            context, FAULT_BAD_ARGUMENT,
            "{%s =} %s does nothing without {max_delay}, which says how late a path may run" HINT
            "Add it as an argument (<AND >{max_delay =} 600) or as a column",
            has_step ? "delay_step" : "delay_cost",
            quantity_show(has_step ? delays->step : delays->cost).text);
    return has_step || check_none_may_be_late(delays, roster, context);
}

void delays_note(const Delays *delays, const Roster *roster, Timescale *scale) {
    timescale_note(scale, delays->max_delay);
    timescale_note(scale, delays->step);
    roster_note_delays(roster, scale);
}

static bool count_steps(uint32_t *steps, Context *context, const Delays *delays,
                        const Roster *roster, const Timescale *scale) {
    int64_t step = timescale_ticks(scale, delays->step), room = MAX_OPTIONS;
    if (delays->step.form != FORM_NONE && step < 1)
        return context_fail(context, FAULT_LIMIT,
                            "{delay_step =} %s is too fine for 64 bits to count the times in" HINT
                            "Give a larger step",
                            quantity_show(delays->step).text);
    for (uint32_t path = 0; path < roster->path_count; path++) {
        int64_t count =
            step ? timescale_ticks(scale, max_delay_of(delays, roster, path)) / step : 0;
        if (count >= room)
            return context_fail(
                context, FAULT_LIMIT,
                "there are more than the limit of 20 million paths, with each delay of a path "
                "counted as one" HINT
                "Give a larger {delay_step} or a smaller {max_delay}, or split the table");
        room -= count + 1;
        steps[path] = (uint32_t)count;
        if (!context_work(context, 20))
            return false;
    }
    return true;
}

/* The step in the unit that a cost refers to, times options_divisor(). But for its threes, the
 * seconds of a minute, an hour or a day divide a power of ten: a sixtieth is a third of 0.05. */
static bool measure_step(Options *options, const Timescale *scale, int64_t ticks, Decimal *step) {
    int64_t factor = scale->number_factor;
    int more = 0;
    for (; factor % 3 == 0; factor /= 3) {
        options->thirds += ticks % 3 != 0;
        ticks /= ticks % 3 ? 1 : 3;
    }
    while (POWERS_OF_TEN[more] % factor)
        more++;
    *step = (Decimal){0, timescale_number_decimals(scale) + more};
    if (!checked_multiply(ticks, POWERS_OF_TEN[more] / factor, &step->digits))
        return false;
    *step = more ? *step : decimal_make(step->digits, step->decimals);
    return true;
}

static void drop_a_decimal(Decimal *number) {
    *number = (Decimal){number->digits / 10 + (number->digits % 10 >= 5), number->decimals - 1};
}

/* For numbers above 0. False if the product is too large, or rounds to 0. */
static bool multiply(Decimal a, Decimal b, Decimal *product) {
    while (!checked_multiply(a.digits, b.digits, &product->digits)) {
        if (!a.decimals && !b.decimals)
            return false;
        drop_a_decimal(a.decimals && (a.digits > b.digits || !b.decimals) ? &a : &b);
        if (!b.digits)
            return false;
    }
    for (product->decimals = a.decimals + b.decimals; product->decimals > MAX_PRICE_DECIMALS;)
        drop_a_decimal(product);
    *product = decimal_make(product->digits, product->decimals);
    return product->digits > 0;
}

static bool refuse_price(Context *context, const Delays *delays, const Roster *roster,
                         uint32_t path) {
    return context_fail(
        context, FAULT_LIMIT,
        "%s: its weight %s and the price of its delays, at a delay_cost of %s and a {delay_step} "
        "of %s, are too far apart in size to be counted in 64 bits with nine decimals" HINT
        "Round or rescale the weights and the costs",
        roster_show_path(roster, path).text,
        value_show(weight_value(roster->paths[path].weight)).text,
        quantity_show(own_or(roster->delay_cost, path, delays->cost)).text,
        quantity_show(delays->step).text);
}

/* Sets the price of each path's step, and the units of worth that keep all of them exact. */
static bool find_prices(Options *options, Decimal *prices, Context *context, const Delays *delays,
                        const Timescale *scale) {
    const Roster *roster = options->roster;
    Decimal step;
    bool has_step = measure_step(options, scale, timescale_ticks(scale, delays->step), &step);
    for (uint32_t path = 0; path < roster->path_count; path++) {
        Decimal cost = own_or(roster->delay_cost, path, delays->cost).amount;
        if (cost.digits && options_most_steps(options, path) &&
            !(has_step && multiply(cost, step, &prices[path])))
            return refuse_price(context, delays, roster, path);
        options->decimals = (int)greatest(options->decimals, prices[path].decimals);
        if (!context_work(context, 30))
            return false;
    }
    return true;
}

static bool set_prices(Options *options, Pool *pool, const Delays *delays, const Timescale *scale) {
    const Roster *roster = options->roster;
    Decimal *prices = pool_zeroed(pool, roster->path_count, sizeof *prices);
    int64_t *units = pool_alloc(pool, roster->path_count, sizeof *units), most;
    if (!prices || !units || !find_prices(options, prices, pool->context, delays, scale))
        return false;
    for (uint32_t path = 0; path < roster->path_count; path++)
        if (!decimal_rescale(prices[path], options->decimals, &units[path]) ||
            !checked_multiply(units[path], greatest(options_most_steps(options, path), 1), &most) ||
            !checked_multiply(roster->paths[path].weight, options_worth_scale(options), &most))
            return refuse_price(pool->context, delays, roster, path);
    pool_free(pool, prices);
    options->step_price = units;
    return context_work(pool->context, 30 * (uint64_t)roster->path_count);
}

bool delays_make_options(Options *options, Pool *pool, const Delays *delays, const Roster *roster,
                         const Timescale *scale) {
    uint32_t *steps = pool_alloc(pool, roster->path_count, sizeof *steps);
    if (!steps || !count_steps(steps, pool->context, delays, roster, scale) ||
        !options_create(options, pool, roster, steps))
        return false;
    pool_free(pool, steps);
    bool has_costs = roster->delay_cost || delays->cost.amount.digits;
    return !has_costs || options->count == roster->path_count ||
           set_prices(options, pool, delays, scale);
}

bool delays_apply(HoldRows *rows, Pool *pool, const Holds *holds, const Solution *solution,
                  int64_t step) {
    const Options *options = solution->problem.options;
    rows->count = 0;
    for (uint32_t i = 0; i < holds->row_count; i++) {
        HoldRow row = holds_row(holds, i);
        uint32_t option = solution->chosen[holds->roster->train_of[row.hold.path]];
        if (!context_work(pool->context, 5))
            return false;
        if (option == NONE || options->path_of[option] != row.hold.path)
            continue;
        row.hold.start += option_steps(options, option) * step;
        row.hold.end += option_steps(options, option) * step;
        if (!array_push(pool, rows, row))
            return false;
    }
    return hold_rows_sort(rows->at, (uint32_t)rows->count, pool->context);
}
