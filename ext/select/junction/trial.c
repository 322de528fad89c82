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
} FeasibilityCheck;

static bool is_fixed(const Routes *routes, uint32_t train) {
    return routes->roster->paths[routes_usable(routes, train).first].fixed;
}

static void mark_fixed(const FeasibilityCheck *check, uint32_t mark) {
    for (uint32_t i = 0; i < check->trains->count; i++) {
        uint32_t train = check->trains->at[i], path = routes_usable(check->routes, train).first;
        if (!check->routes->roster->paths[path].fixed)
            continue;
        List along = lists_get(&check->routes->along, path);
        for (uint32_t k = 0; k < along.count; k++)
            check->trial->site->vertex_mark[along.at[k]] = mark;
        check->trial->path[train] = path;
    }
}

/* False also if it has none. */
static bool list_open_paths(FeasibilityCheck *check, uint32_t train) {
    Run paths = routes_usable(check->routes, train);
    uint32_t count = 0;
    for (uint32_t path = paths.first; path < paths.end; path++) {
        List along = lists_get(&check->routes->along, path);
        uint32_t passed = 0;
        while (passed < along.count && check->trial->site->vertex_mark[along.at[passed]] == NONE)
            passed++;
        count += passed == along.count;
        if ((passed == along.count && !array_push(&check->pool, &check->open, path)) ||
            !context_work(check->pool.context, 20 + 2 * (uint64_t)passed))
            return false;
    }
    check->most_open = count > check->most_open ? count : check->most_open;
    if (!count)
        bitset_add(check->blamed, train);
    return count > 0;
}

static bool settle_fixed(FeasibilityCheck *check) {
    bool ok = true;
    mark_fixed(check, 0);
    for (uint32_t i = 0; ok && i < check->trains->count; i++)
        ok = is_fixed(check->routes, check->trains->at[i]) ||
             list_open_paths(check, check->trains->at[i]);
    mark_fixed(check, NONE);
    return ok;
}

static Verdict decide_by_two_sat(FeasibilityCheck *check, List paths) {
    Junction junction;
    Word *trains;
    if (!junction_create(&junction, &check->pool, check->trial->site, paths))
        return VERDICT_UNKNOWN;
    Verdict verdict = two_path_decide(&junction, &check->pool, &trains);
    for (uint32_t i = 0; verdict != VERDICT_UNKNOWN && i < junction.train_count; i++) {
        uint32_t train = junction_roster_train(&junction, i);
        if (verdict == VERDICT_YES)
            check->trial->path[train] = paths.at[junction.first_path[i] + bitset_has(trains, i)];
        else if (bitset_has(trains, i))
            bitset_add(check->blamed, train);
    }
    return verdict;
}

static void take_verdict(FeasibilityCheck *check, const FeasibilityPart *part) {
    const Junction *junction = &part->junction;
    for (uint32_t i = 0; part->verdict != VERDICT_UNKNOWN && i < junction->train_count; i++) {
        uint32_t train = junction_roster_train(junction, i);
        if (part->verdict == VERDICT_YES)
            check->trial->path[train] = junction->origin[part->plan.path[i]];
        else
            bitset_add(check->blamed, train);
    }
}

/* The open parts take turns, since one that is hard must not hide another that is impossible. */
static Verdict work_on(FeasibilityCheck *check, FeasibilityPart *open_parts, uint32_t count) {
    Trial *trial = check->trial;
    Verdict verdict = VERDICT_UNKNOWN;
    for (uint32_t turn = 0; verdict == VERDICT_UNKNOWN && turn < MOST_TURNS; turn++) {
        verdict = VERDICT_YES;
        for (FeasibilityPart *part = open_parts; part < open_parts + count; part++) {
            if (part->verdict == VERDICT_YES)
                continue;
            feasibility_take_turn(part, &trial->settings, turn);
            take_verdict(check, part);
            trial->solved_by = part->solved_by;
            if (part->verdict == VERDICT_NO)
                return VERDICT_NO;
            verdict = part->verdict == VERDICT_YES ? verdict : VERDICT_UNKNOWN;
        }
    }
    return verdict;
}

static Verdict decide_by_search(FeasibilityCheck *check, List paths) {
    Lists parts;
    uint32_t count = 0;
    if (!junction_split(&parts, &check->pool, check->trial->site, paths))
        return VERDICT_UNKNOWN;
    FeasibilityPart *open_parts = pool_alloc(&check->pool, lists_count(&parts), sizeof *open_parts);
    for (uint32_t i = 0; i < lists_count(&parts); i++) {
        List part = lists_get(&parts, i);
        const uint32_t *train_of = check->routes->roster->train_of;
        if (train_of[part.at[0]] == train_of[part.at[part.count - 1]]) {
            check->trial->path[train_of[part.at[0]]] = part.at[0];
            continue;
        }
        if (!open_parts ||
            !feasibility_part_create(&open_parts[count], &check->pool, check->trial->site, part))
            return VERDICT_UNKNOWN;
        take_verdict(check, &open_parts[count]);
        if (open_parts[count++].verdict == VERDICT_NO)
            return VERDICT_NO;
    }
    return open_parts ? work_on(check, open_parts, count) : VERDICT_UNKNOWN;
}

static Verdict run_check(FeasibilityCheck *check) {
    Trial *trial = check->trial;
    bool is_two_sat = strcmp(trial->settings.method, "two_sat") == 0;
    trial->solved_by = is_two_sat || strcmp(trial->settings.method, "sep_dp") == 0
                           ? trial->settings.method
                           : "greedy";
    if (!settle_fixed(check))
        return VERDICT_NO;
    List paths = {check->open.at, (uint32_t)check->open.count};
    if (!is_two_sat && (check->most_open > 2 || strcmp(trial->settings.method, "auto") != 0))
        return decide_by_search(check, paths);
    trial->solved_by = "two_sat";
    return decide_by_two_sat(check, paths);
}

static void keep_blamed(const FeasibilityCheck *check) {
    List *trains = check->trains;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trains->count; i++)
        if (bitset_has(check->blamed, trains->at[i]) || is_fixed(check->routes, trains->at[i]))
            trains->at[kept++] = trains->at[i];
    trains->count = kept;
}

Verdict trial_run(Trial *trial, List *trains) {
    Context *context = trial->settings.solver->budget.context;
    FeasibilityCheck check = {trial, trial->site->routes, trains, .pool.context = context};
    check.blamed = bitset_create(&check.pool, roster_train_count(check.routes->roster));
    Verdict verdict = check.blamed ? run_check(&check) : VERDICT_UNKNOWN;
    if (!context_ok(context))
        verdict = VERDICT_UNKNOWN;
    if (verdict == VERDICT_NO)
        keep_blamed(&check);
    pool_clear(&check.pool);
    return verdict;
}
