#include "conflict/headway/chain.h"

#include <string.h>

/* The best chain that ends in a departure. */
typedef struct {
    int64_t weight;
    uint32_t length;
    uint32_t before; /* the departure before the last, or NONE */
    uint32_t
        best_of_type; /* where the best chain ends, among this and the earlier ones of its type */
    uint32_t next_of_type; /* NONE until one has been met */
} ChainLink;

typedef struct {
    const HeadwayMatrix *matrix;
    const int64_t *weight;
    Budget *budget;
    const Departure *at;
    ChainLink *links;
    uint32_t *earliest, *latest; /* by type: of its departures so far, or NONE */
    uint32_t *reached; /* by type behind, then ahead: the last that it may follow, or NONE */
    uint32_t best;     /* where the best chain of all ends, or NONE */
} Chains;

static const ChainLink NO_CHAIN = {.before = NONE};

static const ChainLink *link_of(const Chains *chains, uint32_t end) {
    return end == NONE ? &NO_CHAIN : &chains->links[end];
}

static bool is_better(const ChainLink *link, const ChainLink *than) {
    return link->weight != than->weight ? link->weight > than->weight : link->length > than->length;
}

static uint32_t better_end(const Chains *chains, uint32_t end, uint32_t other) {
    return is_better(link_of(chains, other), link_of(chains, end)) ? other : end;
}

static uint32_t best_up_to(const Chains *chains, uint32_t departure) {
    return departure == NONE ? NONE : chains->links[departure].best_of_type;
}

/* The last departure of a type that this one may follow, or NONE. */
static uint32_t last_clear(const Chains *chains, const Departure *departure, uint32_t type) {
    uint32_t *reached = &chains->reached[departure->type * chains->matrix->count + type];
    int64_t limit = departure->time - headway_of(chains->matrix, type, departure->type);
    uint32_t next =
        *reached == NONE ? chains->earliest[type] : chains->links[*reached].next_of_type;
    for (; next != NONE && chains->at[next].time <= limit; next = chains->links[next].next_of_type)
        *reached = next;
    return *reached;
}

static void extend(Chains *chains, uint32_t place) {
    const Departure *departure = &chains->at[place];
    uint32_t before = NONE, latest = chains->latest[departure->type];
    for (uint32_t type = 0; type < chains->matrix->count; type++)
        before =
            better_end(chains, before, best_up_to(chains, last_clear(chains, departure, type)));
    const ChainLink *shorter = link_of(chains, before);
    ChainLink *link = &chains->links[place];
    *link = (ChainLink){shorter->weight + link->weight, shorter->length + 1, before, NONE, NONE};
    link->best_of_type = better_end(chains, best_up_to(chains, latest), place);
    *(latest == NONE ? &chains->earliest[departure->type] : &chains->links[latest].next_of_type) =
        place;
    chains->latest[departure->type] = place;
    chains->best = better_end(chains, chains->best, place);
}

static bool find_chains(Chains *chains, const Departure *at, uint32_t count) {
    size_t types = chains->matrix->count;
    chains->at = at;
    chains->best = NONE;
    memset(chains->earliest, 0xff, types * sizeof *chains->earliest);
    memset(chains->latest, 0xff, types * sizeof *chains->latest);
    memset(chains->reached, 0xff, types * types * sizeof *chains->reached);
    /* In a loop of their own these reads overlap; between the branches below, each would wait. */
    for (uint32_t place = 0; place < count; place++)
        chains->links[place].weight = chains->weight[at[place].owner];
    for (uint32_t place = 0; place < count; place++) {
        if (!budget_spend(chains->budget, 10 + 6 * types))
            return false;
        extend(chains, place);
    }
    return budget_spend(chains->budget, 10 + types * types / 4);
}

static void take_best(const Chains *chains, Word *chosen) {
    for (uint32_t place = chains->best; place != NONE; place = chains->links[place].before)
        bitset_add(chosen, chains->at[place].owner);
}

/* The departure with the fewest others in the two longest headways around it. */
static uint32_t quietest_place(const Line *line) {
    uint32_t best = 0, fewest = NONE;
    for (uint32_t place = 0; 2 * line->longest < line->period && place < line->count; place++) {
        int64_t from = floor_modulo(line->at[place].time - line->longest + 1, line->period);
        int64_t to = (line->at[place].time + line->longest) % line->period;
        uint32_t near =
            line_search(line, to) + (to < from ? line->count : 0) - line_search(line, from);
        if (near < fewest) {
            best = place;
            fewest = near;
        }
    }
    return best;
}

/* The chains that fit between two runs of a departure. `room` can take the whole line. */
static bool find_chains_after(Chains *chains, const Line *line, uint32_t cut, Departure *room) {
    uint32_t count = 0;
    for (uint32_t i = cut + 1; i < cut + line->count; i++) {
        room[count] = line->at[i < line->count ? i : i - line->count];
        bool fits = !line_too_close(line, &line->at[cut], &room[count]);
        room[count].time += i < line->count ? 0 : line->period;
        count += fits;
    }
    return budget_spend(chains->budget, 5 * (uint64_t)line->count) &&
           find_chains(chains, room, count);
}

/* The best chain between two runs of the latest departure of a type at which the circle was cut. */
typedef struct {
    int64_t time;
    ChainLink best;
    bool is_known;
} ChainCut;

/* Departures of one type at one time leave room for the same chains. */
static bool cut_at(Chains *chains, const Line *line, uint32_t place, Departure *room,
                   ChainCut *cut) {
    if (cut->is_known && cut->time == line->at[place].time)
        return true;
    if (!find_chains_after(chains, line, place, room))
        return false;
    *cut = (ChainCut){line->at[place].time, *link_of(chains, chains->best), true};
    return true;
}

static bool choose_on_circle(Chains *chains, const Line *line, Pool *pool, Word *chosen) {
    Departure *room = pool_alloc(pool, line->count, sizeof *room);
    ChainCut *latest = pool_zeroed(pool, line->matrix->count, sizeof *latest);
    uint32_t quietest = quietest_place(line), best_cut = NONE;
    Indices cuts = {0};
    ChainLink best = NO_CHAIN;
    if (!room || !latest || !line_neighbours(line, &line->at[quietest], quietest, pool, &cuts))
        return false;
    for (size_t i = 0; i < cuts.count; i++) {
        ChainCut *cut = &latest[line->at[cuts.at[i]].type];
        if (!cut_at(chains, line, cuts.at[i], room, cut))
            return false;
        ChainLink whole = cut->best;
        whole.weight += chains->weight[line->at[cuts.at[i]].owner];
        whole.length++;
        if (is_better(&whole, &best)) {
            best = whole;
            best_cut = cuts.at[i];
        }
    }
    bitset_add(chosen, line->at[best_cut].owner);
    return find_chains_after(chains, line, best_cut, room);
}

bool chain_choose(const Line *line, const int64_t *weight, Budget *budget, Word *chosen) {
    if (!line->count)
        return true;
    Pool pool = {.context = budget->context};
    size_t types = line->matrix->count;
    Chains chains = {
        line->matrix,
        weight,
        budget,
        .links = pool_alloc(&pool, line->count, sizeof(ChainLink)),
        .earliest = pool_alloc(&pool, types, sizeof(uint32_t)),
        .latest = pool_alloc(&pool, types, sizeof(uint32_t)),
        .reached = pool_alloc(&pool, types * types, sizeof(uint32_t)),
    };
    bool ok =
        context_ok(pool.context) && (line->period ? choose_on_circle(&chains, line, &pool, chosen)
                                                  : find_chains(&chains, line->at, line->count));
    if (ok)
        take_best(&chains, chosen);
    pool_clear(&pool);
    return ok;
}
