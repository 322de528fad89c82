#include "timetable/options.h"

bool options_create(Options *options, Pool *pool, const Roster *roster, const uint32_t *steps) {
    *options = (Options){.roster = roster, .decimals = WEIGHT_DECIMALS};
    options->first = pool_zeroed(pool, (size_t)roster->path_count + 1, sizeof *options->first);
    if (!options->first)
        return false;
    for (uint32_t path = 0; path < roster->path_count; path++)
        options->first[path + 1] = options->count += 1 + (steps ? steps[path] : 0);
    options->path_of = pool_alloc(pool, options->count, sizeof *options->path_of);
    if (!options->path_of)
        return false;
    for (uint32_t path = 0; path < roster->path_count; path++) {
        for (uint32_t option = options->first[path]; option < options->first[path + 1]; option++) {
            options->path_of[option] = path;
            if (!context_work(pool->context, 2))
                return false;
        }
    }
    return true;
}
