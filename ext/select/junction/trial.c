#include "select/junction/trial.h"

#include "select/junction/two_path_feasibility.h"

enum { MOST_TURNS = 40 };

typedef struct {
    Trial *trial;
    const Routes *routes;
    List *trains;
    Pool pool;
    Indices open; /* the paths of the trains that are not fixed, less those that fixed ones bar */
    uint32_t most_open; /* of one train */
    Word *blamed;       /* for no: the trains that prove it, beside the fixed ones */
} Sitting;

static bool is_fixed(const Routes *routes, uint32_t train) {
    return routes->roster->paths[routes_usable(routes, train).first].fixed;
}

static void mark_fixed(const Sitting *sitting, uint32_t mark) {
    for (uint32_t i = 0; i < sitting->trains->count; i++) {
        uint32_t train = sitting->trains->at[i], path = routes_usable(sitting->routes, train).first;
        if (!sitting->routes->roster->paths[path].fixed)
            continue;
        List along = lists_get(&sitting->routes->along, path);
        for (uint32_t k = 0; k < along.count; k++)
            sitting->trial->site->vertex_mark[along.at[k]] = mark;
        sitting->trial->path[train] = path;
    }
}

/* False also if it has none. */
static bool list_open_paths(Sitting *sitting, uint32_t train) {
    Run paths = routes_usable(sitting->routes, train);
    uint32_t count = 0;
    for (uint32_t path = paths.first; path < paths.end; path++) {
        List along = lists_get(&sitting->routes->along, path);
        uint32_t passed = 0;
        while (passed < along.count && sitting->trial->site->vertex_mark[along.at[passed]] == NONE)
            passed++;
        count += passed == along.count;
        if ((passed == along.count && !array_push(&sitting->pool, &sitting->open, path)) ||
            !context_work(sitting->pool.context, 20 + 2 * (uint64_t)passed))
            return false;
    }
    sitting->most_open = count > sitting->most_open ? count : sitting->most_open;
    if (!count)
        bitset_add(sitting->blamed, train);
    return count > 0;
}

static bool settle_fixed(Sitting *sitting) {
    bool ok = true;
    mark_fixed(sitting, 0);
    for (uint32_t i = 0; ok && i < sitting->trains->count; i++)
        ok = is_fixed(sitting->routes, sitting->trains->at[i]) ||
             list_open_paths(sitting, sitting->trains->at[i]);
    mark_fixed(sitting, NONE);
    return ok;
}

static Verdict try_two_ways(Sitting *sitting, List paths) {
    Junction junction;
    Word *trains;
    if (!junction_create(&junction, &sitting->pool, sitting->trial->site, paths))
        return VERDICT_UNKNOWN;
    Verdict verdict = two_path_decide(&junction, &sitting->pool, &trains);
    for (uint32_t i = 0; verdict != VERDICT_UNKNOWN && i < junction.train_count; i++) {
        uint32_t train = junction_roster_train(&junction, i);
        if (verdict == VERDICT_YES)
            sitting->trial->path[train] = paths.at[junction.first_path[i] + bitset_has(trains, i)];
        else if (bitset_has(trains, i))
            bitset_add(sitting->blamed, train);
    }
    return verdict;
}

static void take_verdict(Sitting *sitting, const Puzzle *puzzle) {
    const Junction *junction = &puzzle->junction;
    for (uint32_t i = 0; puzzle->verdict != VERDICT_UNKNOWN && i < junction->train_count; i++) {
        uint32_t train = junction_roster_train(junction, i);
        if (puzzle->verdict == VERDICT_YES)
            sitting->trial->path[train] = junction->origin[puzzle->plan.path[i]];
        else
            bitset_add(sitting->blamed, train);
    }
}

/* The open parts take turns, since one that is hard must not hide another that is impossible. */
static Verdict work_on(Sitting *sitting, Puzzle *puzzles, uint32_t count) {
    Trial *trial = sitting->trial;
    Verdict verdict = VERDICT_UNKNOWN;
    for (uint32_t turn = 0; verdict == VERDICT_UNKNOWN && turn < MOST_TURNS; turn++) {
        verdict = VERDICT_YES;
        for (Puzzle *puzzle = puzzles; puzzle < puzzles + count; puzzle++) {
            if (puzzle->verdict == VERDICT_YES)
                continue;
            puzzle_take_turn(puzzle, &trial->tactics, turn);
            take_verdict(sitting, puzzle);
            trial->solved_by = puzzle->solved_by;
            if (puzzle->verdict == VERDICT_NO)
                return VERDICT_NO;
            verdict = puzzle->verdict == VERDICT_YES ? verdict : VERDICT_UNKNOWN;
        }
    }
    return verdict;
}

static Verdict try_many_ways(Sitting *sitting, List paths) {
    Lists parts;
    uint32_t count = 0;
    if (!junction_split(&parts, &sitting->pool, sitting->trial->site, paths))
        return VERDICT_UNKNOWN;
    Puzzle *puzzles = pool_alloc(&sitting->pool, lists_count(&parts), sizeof *puzzles);
    for (uint32_t i = 0; i < lists_count(&parts); i++) {
        List part = lists_get(&parts, i);
        const uint32_t *train_of = sitting->routes->roster->train_of;
        if (train_of[part.at[0]] == train_of[part.at[part.count - 1]]) {
            sitting->trial->path[train_of[part.at[0]]] = part.at[0];
            continue;
        }
        if (!puzzles || !puzzle_create(&puzzles[count], &sitting->pool, sitting->trial->site, part))
            return VERDICT_UNKNOWN;
        take_verdict(sitting, &puzzles[count]);
        if (puzzles[count++].verdict == VERDICT_NO)
            return VERDICT_NO;
    }
    return puzzles ? work_on(sitting, puzzles, count) : VERDICT_UNKNOWN;
}

static Verdict sit(Sitting *sitting) {
    Trial *trial = sitting->trial;
    bool is_two_sat = strcmp(trial->tactics.method, "two_sat") == 0;
    trial->solved_by = is_two_sat || strcmp(trial->tactics.method, "sep_dp") == 0
                           ? trial->tactics.method
                           : "greedy";
    if (!settle_fixed(sitting))
        return VERDICT_NO;
    List paths = {sitting->open.at, (uint32_t)sitting->open.count};
    if (!is_two_sat && (sitting->most_open > 2 || strcmp(trial->tactics.method, "auto") != 0))
        return try_many_ways(sitting, paths);
    trial->solved_by = "two_sat";
    return try_two_ways(sitting, paths);
}

static void keep_blamed(const Sitting *sitting) {
    List *trains = sitting->trains;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trains->count; i++)
        if (bitset_has(sitting->blamed, trains->at[i]) || is_fixed(sitting->routes, trains->at[i]))
            trains->at[kept++] = trains->at[i];
    trains->count = kept;
}

Verdict trial_run(Trial *trial, List *trains) {
    Context *context = trial->tactics.solver->budget.context;
    Sitting sitting = {trial, trial->site->routes, trains, .pool.context = context};
    sitting.blamed = bitset_create(&sitting.pool, roster_train_count(sitting.routes->roster));
    Verdict verdict = sitting.blamed ? sit(&sitting) : VERDICT_UNKNOWN;
    if (!context_ok(context))
        verdict = VERDICT_UNKNOWN;
    if (verdict == VERDICT_NO)
        keep_blamed(&sitting);
    pool_clear(&sitting.pool);
    return verdict;
}
