/* The one table of what can be tuned or switched off in the searches. A call changes rows of it by
 * `search_options = 'junction_order = 0, long_turn = 1000'`, and `rail_options` lists it. No value
 * within a range makes an answer or a bound wrong. */
#ifndef RAIL_SEARCH_OPTIONS_H
#define RAIL_SEARCH_OPTIONS_H

#include "value/value.h"

/* clang-format off */
/* name, default, least, most, meaning. */
#define SEARCH_OPTIONS(X) \
    /* The portfolio */ \
    X(LONG_TURN, 50000000, 1000, 2000000000, "ticks from which turns grow slowly") \
    X(LONG_TURN_GROWTH, 25, 1, 100, "percent by which a long turn grows") \
    /* Dispatching: the exact search */ \
    X(DISPATCH_LOCAL_SEARCH, 1, 0, 1, "the local search beside it, and its first plan") \
    X(DISPATCH_LEFT_SHIFT, 1, 0, 1, "at the end, take out waits that gain nothing") \
    X(DISPATCH_EXACT, 1, 0, 1, "the core-guided search with clause learning") \
    X(DISPATCH_PARALLEL_TRACKS, 1, 0, 1, "take tracks that are alike as one, with a capacity") \
    X(DISPATCH_FIRST_WINDOW, 8, 2, 1000000, "trains among which it first seeks cores") \
    X(DISPATCH_PATIENCE, 100000000, 1000, 2000000000, "ticks for a group before others go first") \
    X(DISPATCH_DECAY, 90, 50, 99, "percent of its activity that a variable keeps at a conflict") \
    X(DISPATCH_RESTART, 100, 1, 1000000, "conflicts before the first restart") \
    X(DISPATCH_REDUCTION, 2000, 1, 1000000, "least conflicts between reductions of the clauses") \
    X(DISPATCH_LNS, 1, 0, 1, "the exact search on neighbourhoods of the best plan") \
    X(DISPATCH_LNS_TICKS, 20000000, 1000, 2000000000, "least ticks for one, and for their lanes") \
    X(DISPATCH_NEAR_PERCENT, 10, 0, 100, "gap below which they take time from the local search") \
    /* Dispatching: local search */ \
    X(DISPATCH_CROSSOVER, 1, 0, 1, "join the best parts of two plans, and take back idle changes") \
    X(DISPATCH_ROLLING_HORIZON, 1, 0, 1, "plan the day anew, with a window that slides over it") \
    X(DISPATCH_MOVE_TRAINS, 4, 1, 12, "most trains that a move takes out") \
    X(DISPATCH_MOVE_STRETCH, 20, 2, 1000, "usual holds that it takes before and after an event") \
    X(DISPATCH_HEAT, 40, 0, 1000, "highest temperature, in percent of a late train's cost") \
    X(DISPATCH_FIRST_CYCLE, 15000, 1, 10000000, "ticks for each operation in the first cycle") \
    X(DISPATCH_CYCLE_GROWTH, 10, 0, 300, "percent by which a cycle of annealing grows") \
    X(DISPATCH_KICK_PERCENT, 80, 0, 100, "cycles that begin by sending a late train through") \
    /* Packing: switches */ \
    X(PRESOLVE_DOMINATION, 1, 0, 1, "drop dominated items") \
    X(PRESOLVE_SIMPLICIAL, 1, 0, 1, "take simplicial items") \
    X(PRESOLVE_TWINS, 1, 0, 1, "merge twins") \
    X(PRESOLVE_FOLDING, 1, 0, 1, "fold items that have two rivals") \
    X(PRESOLVE_CROWDED_CELLS, 1, 0, 1, "drop light items of crowded cells") \
    X(INTERVAL_SCHEDULING, 1, 0, 1, "solve many single holds in linear time") \
    X(SUBGRADIENT, 1, 0, 1, "bound a large problem by the subgradient method") \
    X(HEURISTICS, 1, 0, 1, "run the primal heuristics at all") \
    X(ANNEALING, 1, 0, 1, "simulated annealing") \
    X(SWAP_SEARCH, 1, 0, 1, "tabu search by pushes, which swap one item for any number") \
    X(ITERATED_SEARCH, 1, 0, 1, "iterated local search along alternating paths") \
    X(BREAKOUT, 1, 0, 1, "breakout local search") \
    X(ELITE_POOL, 1, 0, 1, "solve among the items of the elite pool") \
    X(CROSSOVER, 1, 0, 1, "join two choices by a minimum cut") \
    X(ROOT_CUT_LOOP, 1, 0, 1, "the linear relaxation, which branch and cut needs") \
    X(CLIQUE_CUTS, 1, 0, 1, "separate cliques") \
    X(ZERO_HALF_CUTS, 1, 0, 1, "separate zero-half cuts") \
    X(REDUCED_COST_FIXING, 1, 0, 1, "rule items out by their reduced costs") \
    X(BRANCH_AND_BOUND, 1, 0, 1, "branch and bound on bitsets") \
    X(FRONTIER_DP, 1, 0, 1, "the frontier dynamic program") \
    X(BRANCH_AND_CUT, 1, 0, 1, "branch and cut") \
    X(PROPAGATION, 1, 0, 1, "domain propagation at a node") \
    X(ROUNDING, 1, 0, 1, "round the relaxation of a node") \
    X(PROBING, 1, 0, 1, "try each group at the root, to start the pseudocosts") \
    X(LAGRANGIAN_DECOMPOSITION, 1, 0, 1, "bound a long graph by blocks") \
    X(DUAL_DECOMPOSITION, 1, 0, 1, "move weight between those blocks until they agree") \
    /* Packing: sizes */ \
    X(CROWDED_CELL, 1000, 2, 1000000, "users that make a cell crowded") \
    X(MANY_INTERVALS, 2000, 1, 1000000, "items from which interval scheduling is used") \
    X(WHOLE_ITEMS, 2000000, 0, 2000000, "most items that are tried as one graph") \
    X(WINDOW_ITEMS, 32000, 1, 32000, "items in a window, and above which the subgradient runs") \
    X(TINY_GRAPH, 64, 0, 1000, "items up to which branch and bound goes first") \
    X(SMALL_GRAPH, 256, 0, 10000, "items up to which it keeps long turns, and generations are one child") \
    X(SPLIT_PERCENT, 60, 0, 90, "presolve runs again if fixing leaves at most this percent") \
    X(BLOCK_GROUPS, 96, 2, 10000, "groups in a Lagrangian block, at first") \
    X(BLOCK_GROWTH, 50, 50, 200, "percent by which spent blocks grow") \
    X(TREE_MEGABYTES, 192, 0, 2000, "memory for open nodes, and again for those of blocks") \
    /* Packing: turns. A divisor of 8 means an eighth. */ \
    X(PRESOLVE_DIVISOR, 3, 1, 100, "the part of the budget that presolve may take") \
    X(SUBGRADIENT_TICKS, 1000, 1, 100000, "its ticks for each run, item and cell") \
    X(SUBGRADIENT_BRIEF_TICKS, 15, 1, 100000, "the same if there is time for the graph") \
    X(WINDOW_TICKS, 10000, 100, 20000, "ticks for each item of a window in the first pass") \
    X(SIDE_BY_SIDE_TURN, 10000000, 0, 2000000000, "turn from which heuristics run beside proofs") \
    X(THOROUGH_ROUND, 6, 1, 100, "round from which a generation has two children") \
    X(HEURISTIC_TURNS, 4, 1, 100, "turns of the heuristics in a round") \
    X(HEURISTIC_TURNS_EARLY, 3, 1, 100, "the same before they are thorough, where breakout suits") \
    X(HEURISTIC_TURNS_LEADING, 12, 1, 100, "the same while they close most of the gap") \
    X(HEURISTIC_TURNS_IDLE, 1, 1, 100, "the same once they give way to a promising tree") \
    X(HEURISTIC_PATIENCE, 3, 0, 100, "rounds without a gain before they give way") \
    X(BRANCH_AND_BOUND_TURNS, 16, 1, 100, "its turns on a small graph") \
    X(BRANCH_AND_BOUND_NEAR_DIVISOR, 2, 1, 100, "its part of a turn on a large graph") \
    X(BRANCH_AND_BOUND_FAR_DIVISOR, 8, 1, 100, "its part of a turn while its bound is far behind") \
    X(ROOT_TURNS, 3, 1, 100, "turns of the root cut loop") \
    X(ROOT_STALLED_DIVISOR, 8, 1, 100, "the part of those that it keeps once it has stalled") \
    X(DP_EAGER_ROUNDS, 7, 0, 100, "round before which the dynamic program keeps its turn") \
    X(DP_EAGER_TURN, 30000000, 0, 2000000000, "turn below which that holds") \
    X(DP_GAIN_DIVISOR, 32, 1, 1000, "the part of the gap that it must close to keep its turn") \
    X(DP_IDLE_DIVISOR, 4, 1, 100, "its part of a turn otherwise") \
    X(DP_TURNS, 8, 1, 100, "its turns while it is promising") \
    X(DP_NARROW_BORDER, 100, 0, 100000, "items at a border up to which it is promising") \
    X(DP_WHOLE_PERCENT, 40, 0, 100, "borders that its width holds, from which it is too") \
    X(DP_WIDTH_GROWTH, 8, 2, 100, "the most by which its width is multiplied") \
    X(BRANCH_AND_CUT_TURNS, 8, 1, 100, "its turns while it is promising") \
    X(BRANCH_AND_CUT_IDLE_DIVISOR, 2, 1, 100, "its part of a turn otherwise") \
    X(EARLY_TREE_TURNS, 3, 0, 100, "first rounds in which a tree counts as promising") \
    X(NEAR_GAP_DIVISOR, 20, 1, 1000, "the part of the bound below which a gap is promising") \
    X(WIDE_GAP_DIVISOR, 10, 1, 1000, "the part of it above which the heuristics lead") \
    X(TINY_GAP_DIVISOR, 3, 1, 100, "the part of a group's weight below which a gap is tiny") \
    X(TREE_AHEAD_DIVISOR, 3, 1, 100, "the part of its gap that a tree closes to be promising") \
    X(TREE_KEEP_DIVISOR, 2, 1, 100, "the same to put off the final restart") \
    X(FINAL_TREE_DIVISOR, 4, 1, 100, "the same for the final tree to be promising, or to lead") \
    X(TREE_BEHIND_DIVISOR, 32, 1, 100, "the tree's part of a turn while the blocks lead") \
    X(BLOCKS_BEHIND_DIVISOR, 8, 1, 100, "the blocks' part of a turn while the tree leads") \
    /* Packing: the relaxation */ \
    X(ROOT_FIRST_ITERATIONS, 40, 1, 1000, "PDHG iterations in the first round of cuts") \
    X(ROOT_ITERATIONS, 100, 1, 1000, "the most in a later round") \
    X(ROOT_CLIQUE_PERCENT, 15, 0, 100, "starts that are tried for a clique at the root") \
    X(ROOT_CYCLE_PERCENT, 10, 0, 100, "starts that are tried for an odd cycle at the root") \
    X(CLIQUE_GAIN_DIVISOR, 8, 1, 1000, "the part of the gap to close for cliques to be enough") \
    X(STALL_DIVISOR, 150, 1, 1000, "the part of the gap to close for the root not to stall") \
    X(IDLE_AGE, 4, 0, 100, "rounds for which an idle cut or column stays in the LP") \
    X(COLUMNS_PER_ROUND, 5, 1, 100, "items of a group that may enter the LP in a round") \
    X(NODE_ROUNDS, 5, 1, 50, "rounds of cuts at a node") \
    X(NODE_COLD_ROUNDS, 12, 1, 50, "the same without a warm start from its parent") \
    X(NODE_ITERATIONS, 70, 1, 1000, "PDHG iterations in such a round") \
    X(NODE_CLIQUE_PERCENT, 10, 0, 100, "starts that are tried for a clique at a node") \
    X(NODE_CYCLE_PERCENT, 2, 0, 100, "starts that are tried for an odd cycle at a node") \
    X(DIVE_INTERVAL, 8, 1, 1000, "nodes for each that is part of a dive") \
    X(DUAL_ROUNDS, 16, 1, 100, "rounds of dual decomposition") \
    X(DUAL_ITEM_TICKS, 30000, 100, 1000000, "ticks for each item in such a round") \
    /* Packing: the heuristics */ \
    X(ANNEALING_HEAT, 20, 1, 100, "least first temperature, in percent of a group's weight") \
    X(ANNEALING_GROUP_TICKS, 50000, 0, 10000000, "ticks that a generation needs for each group") \
    X(SWAP_KICK_INTERVAL, 50, 1, 10000, "least steps of tabu search for each random one") \
    X(BREAKOUT_GROUPS, 280, 4, 360, "groups in a neighbourhood of breakout search") \
    X(BREAKOUT_NOISE, 20, 0, 200, "its noise, in thousandths of a typical score") \
    X(BREAKOUT_RISE, 60, 1, 200, "the rise of a penalty in a clash, likewise") \
    X(BREAKOUT_FADING, 20, 0, 200, "thousandths by which penalties fade in a cycle") \
    X(BREAKOUT_BEHIND_DIVISOR, 2, 1, 100, "its part of a turn while generations gain more") \
    X(GENERATION_DIVISOR, 4, 1, 100, "the part that it leaves them while both gain alike") \
    X(GENERATION_BEHIND_DIVISOR, 8, 1, 100, "the same while they gain less") \
    X(ITERATED_DIVISOR, 2, 2, 100, "the part of a generation's work for iterated local search") \
    X(ELITE_SOLVE_DIVISOR, 8, 1, 100, "the part for the solve among the elite pool") \
    /* Colouring */ \
    X(COLOURING_FIRST_TURN, 50000, 1000, 2000000000, "ticks of a first turn, besides its passes") \
    X(COLOURING_TURN_PASSES, 100, 0, 100000, "passes over the problem in a first turn") \
    X(COLOURING_SWEEPS, 64, 0, 100000, "further cuts of a period that first fit tries") \
    X(COLOURING_LOCAL_SEARCH, 1, 0, 1, "colouring by the conflict optimiser") \
    X(COLOURING_LOAD_BOUND, 1, 0, 1, "bound from prices on vertices") \
    X(COLOURING_LOAD_PASSES, 40, 1, 10000, "passes of that bound in its first turn") \
    X(COLOURING_LOAD_ROUNDS, 4, 1, 16, "turns of that bound") \
    X(COLOURING_FRACTIONAL_BOUND, 1, 0, 1, "bound from the fractional chromatic number") \
    X(COLOURING_SIMPLEX_GROUPS, 500, 0, 2000, "most trains for column generation") \
    X(COLOURING_SMOOTHING, 80, 0, 99, "percent by which its prices lean to the best") \
    X(COLOURING_PRICING_SHARE, 25, 1, 100, "percent of what is left for one heaviest set") \
    X(COLOURING_BACKTRACKING, 1, 0, 1, "colouring by backtracking") \
    X(COLOURING_FIRST_RESTART, 30, 1, 1000000, "dead ends before it first starts again") \
    X(COLOURING_CLIQUE_SHARE, 33, 0, 90, "percent of its turn for the clique bound") \
    X(COLOURING_BOUND_SHARE, 33, 0, 90, "percent of the rest for trying the lower bound") \
    X(JUNCTION_TWO_SAT, 1, 0, 1, "deciding by 2-SAT, where no method is named") \
    X(JUNCTION_ORDER, 1, 0, 1, "chains of a transitive order, in deciding and for rounds") \
    X(JUNCTION_PACKING, 1, 0, 1, "deciding by the packing solver") \
    X(JUNCTION_RELAXATION_SHARE, 88, 1, 99, "percent of a turn before it is rounded") \
    X(JUNCTION_REFUTER_TURNS, 16, 1, 1000, "turns at once for what proved the last no")
/* clang-format on */

#define OPTION_NUMBER(name, usual, least, most, meaning) OPTION_##name,
typedef enum { NO_OPTION, SEARCH_OPTIONS(OPTION_NUMBER) OPTION_COUNT } SearchOption;

typedef struct {
    const char *name; /* in upper case */
    int32_t usual, least, most;
    const char *meaning;
} OptionRow;

extern const OptionRow OPTION_TABLE[OPTION_COUNT];

/* Zeroed, they are the defaults. */
typedef struct {
    int32_t change[OPTION_COUNT];
} SearchOptions;

/* The name of an option or a counter as users see it, in lower case. */
Value search_name_show(const char *name, Shown *buffer);

/* Reads `name = value`, with commas between several. */
bool search_options_parse(SearchOptions *options, const char *text, size_t size, Context *context);

#endif
