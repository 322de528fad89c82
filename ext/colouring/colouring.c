#include "colouring/colouring.h"

#include "base/assert.h"
#include "base/integers.h"

static void report(const ColouringSearch *search) {
    uint32_t count = search->first && !search->first->next ? search->first->count : search->count;
    if (search->is_counted && !search->wanted)
        progress_report(search->pool->context, value_integer(search->reserved + count),
                        value_integer(search->reserved + search->bound));
}

void colouring_recount(Colouring *colouring) {
    colouring->count = 0;
    for (uint32_t group = 0; group < colouring->items.group_count; group++) {
        ASSERT(colouring->items.group[colouring->item[group]] == group);
        colouring->count = (uint32_t)greatest(colouring->count, colouring->colour[group] + 1);
    }
    if (colouring->search)
        report(colouring->search);
}

void colouring_raise_bound(const Colouring *colouring, int64_t bound) {
    ColouringSearch *search = colouring->search;
    ASSERT(bound <= colouring->count);
    if (bound <= search->bound)
        return;
    search->bound = (uint32_t)bound;
    search->critical = colouring;
    report(search);
}

void colouring_add_part(ColouringSearch *search, Colouring *part) {
    part->search = search;
    *(search->last ? &search->last->next : &search->first) = part;
    search->last = part;
}

bool colouring_count(ColouringSearch *search) {
    uint32_t before = search->count;
    search->count = search->bound;
    search->is_counted = true;
    for (Colouring *part = search->first; part; part = part->next)
        search->count = (uint32_t)greatest(search->count, part->count);
    report(search);
    return search->count < before;
}

/* For the fewest colours, only the parts that set their number are worked on. */
static bool needs_turn(const void *state) {
    const Colouring *part = state;
    return colouring_is_open(part) && (part->search->wanted || part->count >= part->search->count);
}

/* All parts go through each round together, since one that is hard must not hide another that
 * proves a bound. Turns grow only after a round that leaves the number of colours as it was. */
bool colouring_search(ColouringSearch *search, const Subsolver *subsolvers, uint32_t count,
                      Solver *solver) {
    const Context *context = solver->budget.context;
    uint64_t ticks = (uint64_t)search_option(context, OPTION_COLOURING_FIRST_TURN);
    uint64_t passes = (uint64_t)search_option(context, OPTION_COLOURING_TURN_PASSES);
    for (Colouring *part = search->first; part; part = part->next)
        part->portfolio = (Portfolio){subsolvers, count, needs_turn,
                                      .first_turn = ticks + passes * colouring_size(part)};
    colouring_count(search);
    for (bool goes_on = true, has_gained = false; goes_on; has_gained = colouring_count(search)) {
        goes_on = false;
        for (Colouring *part = search->first; part; part = part->next) {
            if (!has_gained)
                portfolio_advance(&part->portfolio, context);
            /* A round is charged even if all give up at once, so that the search ends. */
            goes_on |= portfolio_take_turns(&part->portfolio, part, solver) &&
                       budget_spend(&solver->budget, part->portfolio.ticks / 64);
        }
    }
    return context_ok(context);
}
