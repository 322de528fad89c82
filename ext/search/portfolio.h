/* An algorithm portfolio. No technique can be told in advance to be the best, so they take turns,
 * in rounds that grow (Luby et al.; the subsolvers of CP-SAT). Turns are counted in ticks, so a
 * run repeats exactly.
 *
 *     static const Subsolver SUBSOLVERS[] = {{.run = search_locally}, {.run = branch}};
 *     Portfolio portfolio = {SUBSOLVERS, COUNT_OF(SUBSOLVERS), is_open, .first_turn = 50000};
 *     do portfolio_advance(&portfolio, context);
 *     while (portfolio_take_turns(&portfolio, &state, solver)); */
#ifndef RAIL_SEARCH_PORTFOLIO_H
#define RAIL_SEARCH_PORTFOLIO_H

#include "search/solver.h"

typedef struct {
    /* Its turn is `ticks` long. A failure is left in the context. */
    void (*run)(void *state, Solver *solver, uint64_t ticks);
    /* Optional: its turn where a plain one is `ticks` long. With 0 it sits the round out. */
    uint64_t (*turn)(const void *state, const Solver *solver, uint64_t ticks);
    SearchOption is_on; /* optional */
    bool may_overrun;   /* it ends its turn itself, and so gets the whole budget */
    unsigned methods; /* optional: a bit for each Technique that runs it when named as the method */
} Subsolver;

typedef struct {
    const Subsolver *subsolvers;
    uint32_t count;
    bool (*is_open)(const void *state);
    uint64_t first_turn;
    uint32_t round; /* from 1, once one has begun */
    uint64_t ticks; /* of a plain turn in that round */
} Portfolio;

/* Goes on to the next round, whose turns are longer. */
void portfolio_advance(Portfolio *portfolio, const Context *context);

/* Gives each subsolver its turn of the round, while the problem is open and the budget lasts.
 * Returns whether any had one. */
bool portfolio_take_turns(const Portfolio *portfolio, void *state, Solver *solver);

/* How many plain turns the subsolvers want of this round, together. */
uint64_t portfolio_claim(const Portfolio *portfolio, const void *state, const Solver *solver);

/* Whether the longest turns have left the budget all but untouched, as when whatever could use it
 * is switched off. */
bool portfolio_is_idle(const Portfolio *portfolio, uint64_t spent);

#endif
