#include "conflict/headway/one_track.h"

static Roster *create_roster(Pool *pool, const Roster *whole, uint32_t most_paths) {
    Roster *part = pool_alloc(pool, 1, sizeof *part);
    if (!part)
        return NULL;
    *part = (Roster){
        .trains = ids_create(pool),
        .path_names = whole->path_names,
        .paths = pool_alloc(pool, most_paths, sizeof *part->paths),
        .train_of = pool_alloc(pool, most_paths, sizeof *part->train_of),
        .first_path = pool_zeroed(pool, (size_t)most_paths + 1, sizeof *part->first_path),
        .required = pool_alloc(pool, most_paths, sizeof *part->required),
    };
    return context_ok(pool->context) ? part : NULL;
}

/* Paths are added in their order, so trains keep the order of their ids. */
static bool add_path(Roster *part, const Roster *whole, uint32_t path) {
    Value id = roster_train_id(whole, path);
    uint32_t train = ids_add(&part->trains, &id);
    if (train == NONE)
        return false;
    part->paths[part->path_count] = whole->paths[path];
    part->train_of[part->path_count] = train;
    part->first_path[train + 1] = ++part->path_count;
    part->required[train] = whole->required[whole->train_of[path]];
    return true;
}

bool departures_keep_track(Departures *departures, Pool *pool, uint32_t track) {
    const Roster *whole = departures->roster;
    Line line = track == NONE ? (Line){0} : departures->lines[track];
    Roster *part = create_roster(pool, whole, line.count);
    uint32_t *new_path = pool_indices(pool, whole->path_count);
    if (!part || !new_path)
        return false;
    for (uint32_t i = 0; i < line.count; i++)
        new_path[line.at[i].owner] = 0;
    for (uint32_t path = 0; path < whole->path_count; path++) {
        if (new_path[path] == NONE)
            continue;
        new_path[path] = part->path_count;
        if (!add_path(part, whole, path) || !context_work(pool->context, 100))
            return false;
    }
    for (uint32_t i = 0; i < line.count; i++)
        line.at[i].owner = new_path[line.at[i].owner];
    for (uint32_t other = 0; other < departures->track_count; other++)
        if (other != track)
            departures->lines[other].count = 0;
    departures->roster = part;
    pool_free(pool, new_path);
    return true;
}
