#include "conflict/headway/matrix/repair.h"

#include <string.h>

#include "base/integers.h"

enum { MAX_ROUNDS = 16, TICKS_FOR_MORE_TRIES = 20000000 };

/* Both inequalities read the same in the transpose, so a column is fitted as a row of that. */
typedef enum { ROWS, COLUMNS } MatrixSide;

/* Types are numbered here in the order in which they join. */
typedef struct {
    Context *context;
    Inequality inequality;
    size_t count, joined;
    int64_t *given[2], *now[2]; /* by side */
    int64_t *floor;             /* by type, for the row that is being fitted */
} Repair;

static int64_t *row_of(const Repair *repair, MatrixSide side, size_t type) {
    return repair->now[side] + type * repair->count;
}

/* What H(i,j) + H(j,k) must exceed H(i,k) by. */
static int64_t surplus(const Repair *repair, size_t j) {
    return repair->inequality == INEQUALITY_QUADRANGLE ? row_of(repair, ROWS, j)[j] : 0;
}

static void floor_as_given(Repair *repair, MatrixSide side, size_t type) {
    memcpy(repair->floor, repair->given[side] + type * repair->count,
           repair->joined * sizeof *repair->floor);
}

/* The inequalities in which the type is j, and those in which it is both i and k. */
static void floor_for_column(Repair *repair, MatrixSide side, size_t type) {
    int64_t own = row_of(repair, side, type)[type], *floor = repair->floor;
    for (size_t i = 0; i < repair->joined; i++) {
        if (i == type)
            continue;
        const int64_t *row = row_of(repair, side, i);
        int64_t offset = surplus(repair, type) - row[type];
        for (size_t k = 0; k < repair->joined; k++)
            floor[k] = greatest(floor[k], row[k] + offset);
        floor[i] = greatest(floor[i], own + surplus(repair, i) - row[type]);
    }
}

/* The least row above the floor that meets the inequalities in which the type is i. One pass is
 * enough, as the other types are right among themselves. True if the row changes. */
static bool set_row(Repair *repair, MatrixSide side, size_t type) {
    bool changed = false;
    repair->floor[type] = -FAR_STEPS;
    for (size_t j = 0; j < repair->joined; j++) {
        if (j == type)
            continue;
        const int64_t *row = row_of(repair, side, j);
        int64_t needed = repair->floor[j], offset = surplus(repair, j);
        for (size_t k = 0; k < repair->joined; k++)
            needed = greatest(needed, repair->floor[k] + offset - row[k]);
        changed |= row_of(repair, side, type)[j] != needed;
        row_of(repair, side, type)[j] = row_of(repair, !side, j)[type] = needed;
    }
    return changed;
}

static bool fit_row(Repair *repair, MatrixSide side, size_t type) {
    floor_as_given(repair, side, type);
    floor_for_column(repair, side, type);
    return set_row(repair, side, type);
}

static bool count_work(const Repair *repair) {
    return context_work(repair->context, 4 * repair->joined * repair->joined);
}

/* A headway grows by at most a few times MAX_STEPS for each type, and so stays within 64 bits. */
static bool join_types(Repair *repair, MatrixSide raised_first) {
    for (size_t type = 0; type < repair->count; type++) {
        repair->joined = type + 1;
        floor_as_given(repair, !raised_first, type);
        set_row(repair, !raised_first, type);
        fit_row(repair, raised_first, type);
        if (!count_work(repair))
            return false;
    }
    return true;
}

static bool lower_again(Repair *repair) {
    bool changed = true;
    for (int round = 0; changed && round < MAX_ROUNDS; round++) {
        changed = false;
        for (size_t type = 0; type < repair->count; type++) {
            changed |= fit_row(repair, ROWS, type);
            changed |= fit_row(repair, COLUMNS, type);
            if (!count_work(repair))
                return false;
        }
    }
    return true;
}

/* The place in the caller's matrix, if the types join from `first` on. */
static size_t place_in_matrix(const Repair *repair, size_t first, size_t i, size_t j) {
    return (first + i) % repair->count * repair->count + (first + j) % repair->count;
}

static void load(Repair *repair, const HeadwayMatrix *matrix, size_t first) {
    size_t count = repair->count;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            repair->given[ROWS][i * count + j] = repair->given[COLUMNS][j * count + i] =
                matrix->steps[place_in_matrix(repair, first, i, j)];
    for (MatrixSide side = ROWS; side <= COLUMNS; side++)
        memcpy(repair->now[side], repair->given[side], count * count * sizeof(int64_t));
}

static void store(const Repair *repair, HeadwayMatrix *matrix, size_t first) {
    for (size_t i = 0; i < repair->count; i++)
        for (size_t j = 0; j < repair->count; j++)
            matrix->steps[place_in_matrix(repair, first, i, j)] = row_of(repair, ROWS, i)[j];
}

/* A real, as the sum can be past 64 bits. It only chooses among matrices that are all right. */
static double total_added(const Repair *repair) {
    double total = 0;
    for (size_t i = 0; i < repair->count * repair->count; i++)
        total += (double)(repair->now[ROWS][i] - repair->given[ROWS][i]);
    return total;
}

static bool keep_best_try(Repair *repair, HeadwayMatrix *repaired, const HeadwayMatrix *matrix) {
    size_t count = repair->count;
    double best = 0;
    for (size_t attempt = 0; attempt < 2 * count; attempt++) {
        load(repair, matrix, attempt / 2);
        if (!join_types(repair, attempt % 2 ? COLUMNS : ROWS) || !lower_again(repair))
            return false;
        double total = total_added(repair);
        if (!attempt || total < best) {
            store(repair, repaired, attempt / 2);
            best = total;
        }
        if (best == 0 || attempt * count * count * count > TICKS_FOR_MORE_TRIES / MAX_ROUNDS)
            break;
    }
    return true;
}

bool repair_matrix(HeadwayMatrix *repaired, Pool *pool, const HeadwayMatrix *matrix,
                   Inequality inequality) {
    Pool scratch = {.context = pool->context};
    size_t count = matrix->count, row_size = count * sizeof(int64_t);
    Repair repair = {pool->context, inequality, count, .floor = pool_alloc(&scratch, 1, row_size)};
    for (MatrixSide side = ROWS; side <= COLUMNS; side++) {
        repair.given[side] = pool_alloc(&scratch, count, row_size);
        repair.now[side] = pool_alloc(&scratch, count, row_size);
    }
    *repaired = (HeadwayMatrix){matrix->count, pool_alloc(pool, count, row_size)};
    bool ok = context_ok(pool->context) && keep_best_try(&repair, repaired, matrix);
    pool_clear(&scratch);
    return ok;
}
