#include "select/refinement.h"

#include "base/reals.h"
#include "base/system.h"

/* Before anything is measured: the seconds to lay out one row at one delay. */
#define SECONDS_PER_DELAYED_ROW 1e-7

/* The finest grid is searched at once if laying it out seems to take no more than this share of the
 * time, or these seconds. That is given up when it has taken so many times as long. */
#define SMALL_SHARE 0.01
#define BRIEF_SECONDS 0.005
#define MISJUDGED 4

/* A coarse grid is searched for so many times as long as its layout took, and for at least this
 * share of the time left. It gets all if the rest would not do for so many layouts of the next. */
#define SEARCH_LAYOUTS 30
#define COARSE_SHARE 0.15
#define NEXT_LAYOUTS 4

/* The search without delays has more, since it is the only one that is sure to be of use. */
#define FIRST_SHARE 0.5

#define WIND_UP_SHARE 0.5  /* of the time of a layout, kept for the end of its search */
#define OVERRUN_SHARE 0.03 /* of the whole time: a search so far past the limit is dropped */

enum { NO_DELAYS = 0, MOST_GRIDS = 34 }; /* the first is a stride */

typedef struct {
    Stage stage; /* first, so that its callback finds the rest */
    const DelayGrids *grids;
    const char *method;
    Solver *solver;
    double deadline;
    uint32_t strides[MOST_GRIDS], grid_count; /* the finest first */

    double began, layout_seconds; /* of the latest search */
    double growth;                /* of the options, from its grid to the next */

    Pool pool; /* of the solution */
    Solution solution;
    uint32_t stride;
} Refinement;

static uint32_t steps_on_grid(const Options *finest, uint32_t path, uint32_t stride) {
    return stride == NO_DELAYS ? 0 : options_most_steps(finest, path) / stride;
}

static double count_options(const Options *finest, uint32_t stride) {
    uint32_t count = 0;
    for (uint32_t path = 0; path < finest->roster->path_count; path++)
        count += steps_on_grid(finest, path, stride) + 1;
    return count;
}

/* A factor that divides the steps keeps the longest delay on the grid, and tends to round times. */
static uint32_t coarsening_factor(uint32_t steps) {
    return steps % 4 == 0 ? 4 : steps % 3 == 0 ? 3 : steps % 5 == 0 ? 5 : steps == 2 ? 2 : 4;
}

static void list_strides(Refinement *refinement) {
    const Options *finest = refinement->grids->problem->options;
    uint32_t most = 0, stride = 1;
    for (uint32_t path = 0; path < finest->roster->path_count; path++)
        most = (uint32_t)greatest(most, options_most_steps(finest, path));
    do {
        refinement->strides[refinement->grid_count++] = stride;
        stride *= coarsening_factor(most / stride);
    } while (most / stride >= 2);
    refinement->strides[refinement->grid_count++] = NO_DELAYS;
}

static const Options *coarse_options(Pool *pool, const Options *finest, uint32_t stride) {
    uint32_t paths = finest->roster->path_count, *steps = pool_alloc(pool, paths, sizeof *steps);
    int64_t *prices = finest->step_price ? pool_alloc(pool, paths, sizeof *prices) : NULL;
    Options *options = pool_alloc(pool, 1, sizeof *options);
    if (!context_ok(pool->context))
        return NULL;
    for (uint32_t path = 0; path < paths; path++) {
        steps[path] = steps_on_grid(finest, path, stride);
        if (prices)
            prices[path] = steps[path] ? finest->step_price[path] * stride : 0;
    }
    if (!options_create(options, pool, finest->roster, steps))
        return NULL;
    options->decimals = finest->decimals;
    options->thirds = finest->thirds;
    options->step_price = prices;
    return options;
}

static bool problem_on_grid(Problem *problem, Pool *pool, const DelayGrids *grids,
                            uint32_t stride) {
    *problem = *grids->problem;
    if (stride == 1)
        return true;
    problem->options = coarse_options(pool, problem->options, stride);
    problem->constraints =
        problem->options ? grids->constrain(grids->tables, pool, problem->options, stride) : NULL;
    return problem->constraints != NULL;
}

/* Makes the solution so far the start of a search among the options of a finer grid. */
static bool carry_over(Refinement *refinement, Pool *pool, const Options *finer, uint32_t stride) {
    const Solution *solution = &refinement->solution;
    if (!solution->chosen)
        return true;
    const Options *coarser = solution->problem.options;
    uint32_t trains = roster_train_count(finer->roster), *start = pool_indices(pool, trains);
    for (uint32_t train = 0; start && train < trains; train++) {
        uint32_t option = solution->chosen[train];
        if (option != NONE)
            start[train] = finer->first[coarser->path_of[option]] +
                           option_steps(coarser, option) * (refinement->stride / stride);
    }
    refinement->stage.start = start;
    return start != NULL;
}

/* False on failure only. If the context's deadline passes, the solution so far stays. */
static bool search_grid(Refinement *refinement, uint32_t stride, Solver *solver) {
    Context *context = refinement->pool.context;
    Pool pool = {.context = context};
    Problem problem;
    Solution solution;
    refinement->began = system_seconds();
    refinement->stage.is_restricted = stride != 1;
    if (problem_on_grid(&problem, &pool, refinement->grids, stride) &&
        carry_over(refinement, &pool, problem.options, stride) &&
        solution_search(&solution, &pool, &problem, refinement->method, solver,
                        &refinement->stage)) {
        pool_clear(&refinement->pool);
        pool_adopt(&refinement->pool, &pool);
        refinement->solution = solution;
        refinement->stride = stride;
    }
    pool_clear(&pool);
    return context_lift_deadline(context);
}

static void take_all_time(Stage *stage, Budget *budget) {
    (void)stage;
    context_lift_deadline(budget->context);
}

static bool try_finest_at_once(Refinement *refinement, double seconds) {
    const Options *finest = refinement->grids->problem->options;
    double allowed = greater(SMALL_SHARE * seconds, BRIEF_SECONDS);
    double rows_each = (double)refinement->grids->row_count / finest->roster->path_count;
    if ((rows_each + 1) * finest->count * SECONDS_PER_DELAYED_ROW > allowed)
        return true;
    refinement->stage.on_laid_out = take_all_time;
    refinement->pool.context->deadline = system_seconds() + MISJUDGED * allowed;
    return search_grid(refinement, 1, refinement->solver);
}

static void share_time(Stage *stage, Budget *budget) {
    Refinement *refinement = (Refinement *)stage;
    double now = system_seconds(), left = refinement->deadline - now;
    refinement->layout_seconds = now - refinement->began;
    double share = stage->start ? COARSE_SHARE : FIRST_SHARE;
    double turn = greater(SEARCH_LAYOUTS * refinement->layout_seconds, share * left);
    if (stage->is_restricted &&
        turn + NEXT_LAYOUTS * refinement->layout_seconds * refinement->growth < left) {
        budget->deadline = now + turn;
        uint64_t kept = (uint64_t)((1 - turn / left) * (double)budget->left);
        budget->left -= kept;
        refinement->solver->budget.left += kept;
    } else {
        budget->deadline -= WIND_UP_SHARE * refinement->layout_seconds;
    }
    budget_check_clock(budget);
}

static bool is_finished(const Refinement *refinement) {
    double next_layout = refinement->layout_seconds * refinement->growth;
    return refinement->solution.outcome == OUTCOME_OPTIMAL ||
           system_seconds() + (1 + WIND_UP_SHARE) * next_layout >= refinement->deadline;
}

static bool refine(Refinement *refinement, double seconds) {
    const Options *finest = refinement->grids->problem->options;
    Budget *budget = &refinement->solver->budget;
    list_strides(refinement);
    refinement->stage.on_laid_out = share_time;
    for (uint32_t grid = refinement->grid_count; grid-- > 0;) {
        uint32_t stride = refinement->strides[grid];
        if (grid)
            refinement->growth = count_options(finest, refinement->strides[grid - 1]) /
                                 count_options(finest, stride);
        if (stride != NO_DELAYS)
            budget->context->deadline = refinement->deadline + OVERRUN_SHARE * seconds;
        Solver solver = solver_lend(refinement->solver, budget->left);
        if (!search_grid(refinement, stride, &solver))
            return false;
        budget->left += solver.budget.left;
        if (is_finished(refinement))
            break;
    }
    return true;
}

bool refinement_solve(Solution *solution, uint32_t *stride, Pool *pool, const DelayGrids *grids,
                      const char *method, Solver *solver) {
    const Options *finest = grids->problem->options;
    *stride = 1;
    if (solver->budget.deadline < 0 || finest->count == finest->roster->path_count)
        return solution_find(solution, pool, grids->problem, method, solver);
    Refinement refinement = {.grids = grids,
                             .method = method,
                             .solver = solver,
                             .deadline = solver->budget.deadline,
                             .pool.context = pool->context};
    double seconds = greater(refinement.deadline - system_seconds(), 0);
    bool ok = try_finest_at_once(&refinement, seconds) &&
              (refinement.solution.chosen || refine(&refinement, seconds));
    pool_adopt(pool, &refinement.pool);
    *solution = refinement.solution;
    *stride = refinement.stride;
    return ok && solution_verify(solution, pool);
}
