#include "conflict/headway/matrix/violations.h"

/* Looks for a violation at the current i and j, from `k` on. */
static bool find_from(Violations *violations, uint32_t k) {
    const HeadwayMatrix *matrix = violations->matrix;
    const int64_t *after_i = headways_after(matrix, violations->i);
    const int64_t *after_j = headways_after(matrix, violations->j);
    int64_t allowed = after_i[violations->j];
    if (violations->inequality == INEQUALITY_QUADRANGLE)
        allowed -= after_j[violations->j];
    for (; k < matrix->count; k++) {
        if (after_i[k] - after_j[k] > allowed) {
            violations->k = k;
            violations->deficit = after_i[k] - after_j[k] - allowed;
            return true;
        }
    }
    return false;
}

bool violations_next(Violations *violations, Context *context) {
    uint32_t count = violations->matrix->count;
    uint32_t k = violations->deficit ? violations->k + 1 : 0;
    for (; violations->i < count; violations->i++, violations->j = 0) {
        for (; violations->j < count; violations->j++, k = 0) {
            if (find_from(violations, k))
                return true;
            if (!context_work(context, count))
                return false;
        }
    }
    return false;
}
