/* vdp_decide, vdp_rounds and vdp_classify: the questions about a junction as a whole.
 *
 *     SELECT train FROM vdp_decide() WHERE in_core;
 *     SELECT round, train, path FROM vdp_rounds() ORDER BY round; */
#include "conflict/junction/conditions.h"
#include "select/junction/decide.h"
#include "select/junction/rounds.h"
#include "sqlite/bind/solution_rows.h"
#include "sqlite/bind/vdp.h"

static Value verdict_value(Verdict verdict) {
    return verdict == VERDICT_UNKNOWN ? value_null() : value_integer(verdict == VERDICT_YES);
}

static const char *const DECIDE_METHODS[] = {GENERAL_METHODS, "two_sat", "sep_dp", "backtracking",
                                             NULL};
static const Parameter ARG_DECIDE_METHOD = {"method", PARAMETER_WORD, "'auto'",
                                            .words = DECIDE_METHODS};

static const void *load_decision(Call *call) {
    Solver solver = solver_of(call);
    const Site *site = read_site(call);
    Decision *decision = pool_alloc(call_pool(call), 1, sizeof *decision);
    bool ok = site && decision &&
              decide(decision, call_pool(call), site, method_of(call, &ARG_DECIDE_METHOD), &solver);
    return ok ? decision : NULL;
}

static bool next_decided(Scan *scan) {
    return scan->index < roster_train_count(((const Decision *)scan->input)->roster);
}

enum {
    DECIDE_TRAIN,
    DECIDE_PATH,
    DECIDE_FEASIBLE,
    DECIDE_IN_CORE,
    DECIDE_SOLVED_BY,
    DECIDE_CORE_IS_MINIMAL
};

static Value decided_cell(Scan *scan, int column) {
    const Decision *decision = scan->input;
    uint32_t train = (uint32_t)scan->index;
    switch (column) {
    case DECIDE_TRAIN:
        return ids_value(&decision->roster->trains, train);
    case DECIDE_PATH:
        return decision->verdict == VERDICT_YES
                   ? roster_path_id(decision->roster, decision->path[train])
                   : value_null();
    case DECIDE_FEASIBLE:
        return verdict_value(decision->verdict);
    case DECIDE_IN_CORE:
        return decision->verdict == VERDICT_UNKNOWN
                   ? value_null()
                   : value_integer(bitset_has(decision->unsatisfiable, train));
    case DECIDE_SOLVED_BY:
        return value_string(decision->solved_by);
    default:
        return decision->verdict == VERDICT_NO ? value_integer(decision->is_minimal) : value_null();
    }
}

const Function VDP_DECIDE = {
    .name = "vdp_decide",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS, SEARCH_PARAMETERS(ARG_DECIDE_METHOD),
                   &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [DECIDE_TRAIN] = {"train", COLUMN_ID},
            [DECIDE_PATH] = {"path", COLUMN_ID},
            [DECIDE_FEASIBLE] = {"feasible", COLUMN_INTEGER},
            [DECIDE_IN_CORE] = {"in_core", COLUMN_INTEGER},
            [DECIDE_SOLVED_BY] = {"solved_by", COLUMN_TEXT},
            [DECIDE_CORE_IS_MINIMAL] = {"core_is_minimal", COLUMN_INTEGER},
        },
    .load = load_decision,
    .next = next_decided,
    .cell = decided_cell,
};

static const char *const ROUNDS_METHODS[] = {"auto",        "branch_and_bound", "local_search",
                                             "chain_cover", "lp_round",         NULL};
static const Parameter ARG_ROUNDS_METHOD = {"method", PARAMETER_WORD, "'auto'",
                                            .words = ROUNDS_METHODS};

static const void *load_rounds(Call *call) {
    Solver solver = solver_of(call);
    const Site *site = read_site(call);
    Rounds *rounds = pool_alloc(call_pool(call), 1, sizeof *rounds);
    bool ok =
        site && rounds &&
        rounds_find(rounds, call_pool(call), site, method_of(call, &ARG_ROUNDS_METHOD), &solver);
    return ok ? rounds : NULL;
}

static bool next_in_rounds(Scan *scan) {
    return scan->index < roster_train_count(((const Rounds *)scan->input)->roster);
}

enum {
    ROUNDS_TRAIN,
    ROUNDS_PATH,
    ROUNDS_ROUND,
    ROUNDS_STATUS,
    ROUNDS_OBJECTIVE,
    ROUNDS_LOWER_BOUND,
    ROUNDS_SOLVED_BY
};

static Value rounds_cell(Scan *scan, int column) {
    const Rounds *rounds = scan->input;
    switch (column) {
    case ROUNDS_TRAIN:
        return ids_value(&rounds->roster->trains, (uint32_t)scan->index);
    case ROUNDS_PATH:
        return roster_path_id(rounds->roster, rounds->path[scan->index]);
    case ROUNDS_ROUND:
        return value_integer(rounds->round[scan->index] + 1);
    case ROUNDS_STATUS:
        return value_string(outcome_name(rounds->count == rounds->lower_bound ? OUTCOME_OPTIMAL
                                                                              : OUTCOME_FEASIBLE));
    case ROUNDS_OBJECTIVE:
        return value_integer(rounds->count);
    case ROUNDS_LOWER_BOUND:
        return value_integer(rounds->lower_bound);
    default:
        return value_string(rounds->solved_by);
    }
}

const Function VDP_ROUNDS = {
    .name = "vdp_rounds",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS, SEARCH_PARAMETERS(ARG_ROUNDS_METHOD),
                   &ARG_SEARCH_OPTIONS},
    .columns =
        {
            [ROUNDS_TRAIN] = {"train", COLUMN_ID},
            [ROUNDS_PATH] = {"path", COLUMN_ID},
            [ROUNDS_ROUND] = {"round", COLUMN_KEY},
            [ROUNDS_STATUS] = {"status", COLUMN_TEXT},
            [ROUNDS_OBJECTIVE] = {"objective", COLUMN_INTEGER},
            [ROUNDS_LOWER_BOUND] = {"lower_bound", COLUMN_INTEGER},
            [ROUNDS_SOLVED_BY] = {"solved_by", COLUMN_TEXT},
        },
    .load = load_rounds,
    .next = next_in_rounds,
    .cell = rounds_cell,
};

static const void *load_classes(Call *call) {
    const Site *site = read_site(call);
    Classes *classes = pool_alloc(call_pool(call), 1, sizeof *classes);
    return site && classes && classify(classes, site, call_pool(call)->context) ? classes : NULL;
}

static bool next_classes(Scan *scan) {
    return scan->index == 0;
}

enum {
    CLASS_TRAINS,
    CLASS_MAX_PATHS,
    CLASS_LAYOUT,
    CLASS_NESTED,
    CLASS_MONOTONE,
    CLASS_ORDERED,
    CLASS_AS_CHORDS
};

static Value classes_cell(Scan *scan, int column) {
    const Classes *classes = scan->input;
    const Value cells[] = {
        [CLASS_TRAINS] = value_integer(classes->trains),
        [CLASS_MAX_PATHS] = value_integer(classes->max_paths),
        [CLASS_LAYOUT] = value_string(classes->layout),
        [CLASS_NESTED] = verdict_value(classes->nested),
        [CLASS_MONOTONE] = verdict_value(classes->monotone),
        [CLASS_ORDERED] = verdict_value(classes->ordered),
        [CLASS_AS_CHORDS] = verdict_value(classes->as_chords),
    };
    return cells[column];
}

const Function VDP_CLASSIFY = {
    .name = "vdp_classify",
    .parameters = {&ARG_SOURCE, &ARG_TERMINALS},
    .columns =
        {
            [CLASS_TRAINS] = {"trains", COLUMN_INTEGER},
            [CLASS_MAX_PATHS] = {"max_paths", COLUMN_INTEGER},
            [CLASS_LAYOUT] = {"layout", COLUMN_TEXT},
            [CLASS_NESTED] = {"nested", COLUMN_INTEGER},
            [CLASS_MONOTONE] = {"monotone", COLUMN_INTEGER},
            [CLASS_ORDERED] = {"ordered", COLUMN_INTEGER},
            [CLASS_AS_CHORDS] = {"as_chords", COLUMN_INTEGER},
        },
    .load = load_classes,
    .next = next_classes,
    .cell = classes_cell,
};
