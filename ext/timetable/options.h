/* The ways in which trains can run: each path, and where delays are allowed each path so many steps
 * later. Options are numbered by path and then by delay. */
#ifndef RAIL_TIMETABLE_OPTIONS_H
#define RAIL_TIMETABLE_OPTIONS_H

#include "graph/items.h"
#include "timetable/roster.h"

typedef struct {
    const Roster *roster;
    uint32_t count;
    uint32_t *first;   /* by path, and one more */
    uint32_t *path_of; /* by option */

    /* An option is worth its weight less the price of its delay, in units of 10^-decimals. */
    int decimals;
    int thirds; /* how often a unit is cut in three: once for 20 seconds at a price for each minute
                 */
    const int64_t *step_price; /* by path, in those units; NULL if no delay has a price */
} Options;

/* `steps` has for each path how many steps late it may be; NULL allows none. */
bool options_create(Options *options, Pool *pool, const Roster *roster, const uint32_t *steps);

static inline uint32_t option_train(const Options *options, uint32_t option) {
    return options->roster->train_of[options->path_of[option]];
}

static inline uint32_t option_steps(const Options *options, uint32_t option) {
    return option - options->first[options->path_of[option]];
}

static inline uint32_t options_most_steps(const Options *options, uint32_t path) {
    return options->first[path + 1] - options->first[path] - 1;
}

static inline const Path *option_path(const Options *options, uint32_t option) {
    return &options->roster->paths[options->path_of[option]];
}

static inline Run options_of_train(const Options *options, uint32_t train) {
    const uint32_t *first_path = options->roster->first_path;
    return (Run){options->first[first_path[train]], options->first[first_path[train + 1]]};
}

static inline int64_t options_divisor(const Options *options) {
    static const int64_t powers_of_three[] = {1, 3, 9, 27};
    return powers_of_three[options->thirds];
}

/* The units of worth in one unit of weight. */
static inline int64_t options_worth_scale(const Options *options) {
    return POWERS_OF_TEN[options->decimals - WEIGHT_DECIMALS] * options_divisor(options);
}

/* Whoever sets the units and `step_price` sees to it that this cannot overflow. */
static inline int64_t option_worth(const Options *options, uint32_t option) {
    int64_t price = options->step_price ? options->step_price[options->path_of[option]] : 0;
    return option_path(options, option)->weight * options_worth_scale(options) -
           price * option_steps(options, option);
}

/* The steps of delay that have no price, and so only decide between solutions of equal worth. */
static inline uint32_t option_lateness(const Options *options, uint32_t option) {
    bool is_priced = options->step_price && options->step_price[options->path_of[option]];
    return is_priced ? 0 : option_steps(options, option);
}

static inline Value options_worth_value(const Options *options, int64_t worth) {
    int64_t divisor = options_divisor(options);
    if (worth % divisor)
        return value_real((double)worth / (double)(divisor * POWERS_OF_TEN[options->decimals]));
    return decimal_to_value(decimal_make(worth / divisor, options->decimals));
}

#endif
