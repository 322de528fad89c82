#include "capacity/compress.h"

#include "base/integers.h"
#include "base/sort.h"
#include "base/text.h"
#include "capacity/platforming/joined_holds.h"
#include "graph/longest_path.h"

enum { MOST_RULES_SHOWN = 4 };

typedef struct {
    int64_t start, end;
} Stretch;

/* A node of the network is a place in `trains`, and its time is the train's new start. */
typedef struct {
    Compression *result;
    const Holds *holds;
    Pool *scratch;
    Stretch *given;    /* by train */
    uint32_t *node_of; /* by train; NONE outside the window */
    Timeline timeline;
    size_t group_end; /* of the row of visits in one share group that was measured last */
    PrecedenceGraph network;
} Press;

static Pushed *pushed(const Press *press, uint32_t node) {
    return &press->result->trains.at[node];
}

static bool measure_trains(Press *press) {
    const Holds *holds = press->holds;
    for (uint32_t train = 0; train < roster_train_count(holds->roster); train++)
        press->given[train] = (Stretch){INT64_MAX, INT64_MIN};
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++) {
        HoldList list = holds->on[resource];
        for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
            Stretch *given = &press->given[holds->roster->train_of[hold->path]];
            *given = (Stretch){least(given->start, hold->start), greatest(given->end, hold->end)};
        }
        if (!context_work(press->scratch->context, 5 * (uint64_t)list.count))
            return false;
    }
    return true;
}

/* Keeps the trains that start in the window. A circle's window has both its ends. */
static bool select_trains(Press *press, PlanWindow window) {
    Compression *result = press->result;
    int64_t period = press->holds->period;
    for (uint32_t train = 0; train < roster_train_count(press->holds->roster); train++) {
        int64_t start = press->given[train].start, length = press->given[train].end - start;
        if (period)
            start = window.from + floor_modulo(start - window.from, period);
        if (start >= window.from && (!window.has_to || start < window.to))
            result->trains.at[result->trains.count++] =
                (Pushed){start, length, 0, train, false, NONE, NONE};
    }
    press->network.count = (uint32_t)result->trains.count;
    if (!sort_by_key(press->scratch->context, result->trains.at, result->trains.count,
                     sizeof(Pushed)))
        return false;
    for (uint32_t node = 0; node < result->trains.count; node++)
        press->node_of[pushed(press, node)->train] = node;
    return true;
}

static uint64_t window_length(const Press *press, PlanWindow window) {
    int64_t end = INT64_MIN;
    for (uint32_t node = 0; node < press->network.count; node++)
        end = greatest(end, pushed(press, node)->start + pushed(press, node)->length);
    return distance(window.has_from ? window.from : pushed(press, 0)->start,
                    window.has_to ? window.to : end);
}

static int64_t offset_in_train(const Press *press, const LappedHold *visit) {
    return visit->hold->start - press->given[visit->train].start;
}

/* When the run that the visit belongs to starts. */
static int64_t run_start(const Press *press, const LappedHold *visit) {
    return visit->start - offset_in_train(press, visit);
}

/* The rule that the run of b starts at least `gap` after the run of a. */
static bool add_rule(Press *press, const LappedHold *a, const LappedHold *b, int64_t gap,
                     uint32_t resource) {
    uint32_t from = press->node_of[a->train], to = press->node_of[b->train];
    int64_t period = press->holds->period;
    int64_t moved = (run_start(press, b) - run_start(press, a)) -
                    (pushed(press, to)->start - pushed(press, from)->start);
    bool is_shared = a->start <= b->start ? holds_are_joined(a, b) : holds_are_joined(b, a);
    return array_push(
        press->scratch, &press->network.rules,
        (Precedence){gap, period ? moved / period : 0, from, to, resource, is_shared});
}

/* Passes over the visits of a's own share group that follow it and begin before it ends. */
static size_t first_stranger(Press *press, const LappedHold *a) {
    const Timeline *timeline = &press->timeline;
    size_t first = a->span + 1, limit = laps_end(timeline, a->span);
    if (a->hold->share_group == NONE || lapped_hold_outlasts(timeline, a))
        return first;
    size_t end = press->group_end > first ? press->group_end : first;
    while (end < limit && lapped_hold_at(timeline, end).hold->share_group == a->hold->share_group)
        end++;
    press->group_end = end;
    while (first < end) {
        size_t middle = first + (end - first) / 2;
        if (lapped_hold_at(timeline, middle).start <= a->end)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

static bool keep_apart(Press *press, size_t place, uint32_t resource) {
    const Timeline *timeline = &press->timeline;
    LappedHold a = lapped_hold_at(timeline, place);
    for (size_t later = first_stranger(press, &a); later < laps_end(timeline, place); later++) {
        LappedHold b = lapped_hold_at(timeline, later);
        if (!holds_are_joined(&a, &b)) {
            int64_t leaves = offset_in_train(press, &a) + (a.end - a.start);
            return add_rule(press, &a, &b, leaves - offset_in_train(press, &b), resource);
        }
        if (!context_work(press->scratch->context, 10))
            return false;
    }
    return true;
}

/* Trains that share a hold move as one. */
static bool keep_together(Press *press, const JoinedHolds *joins, uint32_t span,
                          uint32_t resource) {
    for (JoinWalk walk = join_walk(joins, span); join_walk_next(joins, &walk);) {
        const LappedHold *a = &walk.a, *b = &walk.b;
        int64_t gap = run_start(press, b) - run_start(press, a);
        if (!add_rule(press, a, b, gap, resource) || !add_rule(press, b, a, -gap, resource))
            return false;
    }
    return context_ok(press->scratch->context);
}

static bool add_rules(Press *press, uint32_t resource) {
    Spans *spans = &press->timeline.spans;
    if (!timeline_load(&press->timeline, press->scratch, press->holds, resource))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < spans->count; i++)
        if (press->node_of[spans->at[i].train] != NONE)
            spans->at[kept++] = spans->at[i];
    spans->count = kept;
    press->group_end = 0;
    Pool pool = {.context = press->scratch->context};
    JoinedHolds joins;
    bool has_groups = hold_list_has_groups(&press->holds->on[resource]);
    bool ok = !has_groups ||
              joined_holds_create(&joins, &pool, &press->timeline, JOIN_BY_SHARE_GROUP, NULL);
    for (uint32_t span = 0; ok && span < kept; span++)
        ok = keep_apart(press, span, resource) &&
             (!has_groups || keep_together(press, &joins, span, resource));
    pool_clear(&pool);
    return ok && context_work(press->scratch->context, 30 * kept);
}

static bool refuse_order(const Press *press) {
    const PrecedenceGraph *network = &press->network;
    const Ids *trains = &press->holds->roster->trains;
    Text text = {.pool = press->scratch};
    for (size_t shown = 0; shown < network->cycle.count && shown < MOST_RULES_SHOWN; shown++) {
        const Precedence *rule =
            &network->rules.at[network->cycle.at[network->cycle.count - 1 - shown]];
        text_add_item(&text, ", ", ids_show(trains, pushed(press, rule->to)->train).text);
        text_add_string(&text, rule->is_shared ? " shares with " : " follows ");
        text_add_string(&text, ids_show(trains, pushed(press, rule->from)->train).text);
        text_add_string(&text, " on ");
        text_add_string(&text, ids_show(press->holds->resources, rule->resource).text);
    }
    return context_fail(press->scratch->context,
                        "no shifts keep the trains in their order without a conflict: %s%s. "
                        "Resolve the conflicts that conflict_pairs shows among them, give a "
                        "smaller margin, or split the line where they pass each other",
                        text_string(&text),
                        network->cycle.count > MOST_RULES_SHOWN ? ", and so on" : "");
}

static void put_in_chain(const Press *press, uint32_t rule_number) {
    const Precedence *rule = &press->network.rules.at[rule_number];
    Pushed *train = pushed(press, rule->to);
    train->is_critical = true;
    train->behind = pushed(press, rule->from)->train;
    train->resource = rule->resource;
}

/* The trains that end last, and all that they touch in front of them. */
static bool mark_longest_chains(Press *press) {
    const PrecedenceGraph *network = &press->network;
    Indices waiting = {0};
    Lists tight = {0};
    uint32_t *targets = pool_alloc(press->scratch, network->rules.count, sizeof *targets);
    if (!targets || !array_reserve(press->scratch, &waiting, network->count))
        return false;
    for (size_t i = 0; i < network->rules.count; i++) {
        const Precedence *rule = &network->rules.at[i];
        bool is_tight = network->time[rule->from] + rule->gap == network->time[rule->to];
        targets[i] = is_tight ? rule->to : network->count;
    }
    if (!lists_group(&tight, press->scratch, targets, network->rules.count, network->count + 1))
        return false;
    for (uint32_t node = 0; node < network->count; node++) {
        Pushed *train = pushed(press, node);
        train->is_critical = network->time[node] + train->length == press->result->occupied;
        if (train->is_critical)
            waiting.at[waiting.count++] = node;
    }
    for (size_t next = 0; next < waiting.count; next++) {
        if (network->reason[waiting.at[next]] != NONE)
            put_in_chain(press, network->reason[waiting.at[next]]);
        List rules = lists_get(&tight, waiting.at[next]);
        for (uint32_t i = 0; i < rules.count; i++) {
            uint32_t from = network->rules.at[rules.at[i]].from;
            if (!pushed(press, from)->is_critical)
                waiting.at[waiting.count++] = from;
            pushed(press, from)->is_critical = true;
        }
    }
    return context_work(press->scratch->context, 10 * network->rules.count);
}

static int64_t longest_use(const Press *press, uint32_t resource) {
    HoldList list = press->holds->on[resource];
    int64_t first = INT64_MAX, last = 0;
    for (const Hold *hold = list.at; hold < list.at + list.count; hold++) {
        uint32_t train = press->holds->roster->train_of[hold->path], node = press->node_of[train];
        if (node == NONE)
            continue;
        first = least(first, press->network.time[node] + (hold->start - press->given[train].start));
        last = greatest(last, press->network.time[node] + (hold->end - press->given[train].start));
    }
    return last - first;
}

static bool press_line(Press *press) {
    Compression *result = press->result;
    if (network_settle(&press->network, 0, 0) != VERDICT_YES)
        return context_ok(press->scratch->context) && refuse_order(press);
    for (uint32_t node = 0; node < press->network.count; node++)
        result->occupied =
            greatest(result->occupied, press->network.time[node] + pushed(press, node)->length);
    for (uint32_t resource = 0; resource < ids_count(press->holds->resources); resource++) {
        result->repeat_after = greatest(result->repeat_after, longest_use(press, resource));
        if (!context_work(press->scratch->context, 5 * (uint64_t)press->holds->on[resource].count))
            return false;
    }
    return mark_longest_chains(press);
}

/* The times suit both periods if they can; or else the given one, or else the shortest. */
static bool press_circle(Press *press) {
    PrecedenceGraph *network = &press->network;
    int64_t given = press->holds->period, shortest;
    if (network_shortest_period(network, &shortest) != VERDICT_YES)
        return context_ok(press->scratch->context) && refuse_order(press);
    press->result->occupied = press->result->repeat_after = shortest;
    for (size_t i = 0; i < network->cycle.count; i++)
        put_in_chain(press, network->cycle.at[i]);
    if (shortest < given && network_settle(network, shortest, given) == VERDICT_NO &&
        network_settle(network, given, given) == VERDICT_NO)
        network_settle(network, shortest, shortest);
    return context_ok(press->scratch->context);
}

static bool press_all(Press *press, PlanWindow window) {
    const Holds *holds = press->holds;
    if (!measure_trains(press) || !select_trains(press, window))
        return false;
    if (!press->network.count)
        return true;
    press->result->window = window_length(press, window);
    for (uint32_t resource = 0; resource < ids_count(holds->resources); resource++)
        if (!add_rules(press, resource))
            return false;
    if (!network_prepare(&press->network) ||
        !(holds->period ? press_circle(press) : press_line(press)))
        return false;
    for (uint32_t node = 0; node < press->network.count; node++) {
        Pushed *train = pushed(press, node);
        train->shift = press->network.time[node] +
                       (pushed(press, 0)->start - press->given[train->train].start);
    }
    return true;
}

bool compress(Compression *compression, Pool *pool, const Holds *holds, PlanWindow window) {
    uint32_t count = roster_train_count(holds->roster);
    PlanWindow covered;
    if (!window_of_holds(&covered, holds, pool->context))
        return false;
    if (holds->period) {
        window.from = window.has_from ? window.from : covered.from;
        window =
            (PlanWindow){window.from, least(window.to, window.from + holds->period), true, true};
    }
    *compression = (Compression){0};
    Pool scratch = {.context = pool->context};
    Press press = {compression,
                   holds,
                   &scratch,
                   pool_alloc(&scratch, count, sizeof(Stretch)),
                   pool_indices(&scratch, count),
                   .network.pool = &scratch};
    bool ok = context_ok(pool->context) && array_reserve(pool, &compression->trains, count) &&
              press_all(&press, window);
    pool_clear(&scratch);
    return ok;
}
