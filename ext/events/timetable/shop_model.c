#include "events/timetable/shop_model.h"

#include "base/integers.h"

typedef struct {
    ShopModel *model;
    Pool *pool;
    const Revision *base;
    const Timetable *planned;
    const Places *places;
    const TimetablePast *past;
    const bool *is_decided;
    uint32_t train;      /* of the shop, which is being added */
    Indices choices;     /* places */
    Indices *guards;     /* by place: the resources that its closures take */
    uint32_t *own_guard; /* by call: a resource that orders it within its stay, or NONE */
} ShopBuilder;

static bool is_shared(const Vehicles *vehicles, uint32_t call) {
    return vehicles_stay_leader(vehicles, call) != call || next_in_stay(vehicles, call) != NONE;
}

/* Whether it matters where a stay is, or that it is one. */
static bool needs_room(const Revision *revision, uint32_t call) {
    const Timetable *planned = revision->planned;
    uint32_t station = planned->calls[call].station;
    return planned->first_platform[station] < planned->first_platform[station + 1] ||
           place_next_closure(revision->places, place_in_station(revision->places, station, NONE),
                              0);
}

/* Two trains, of which either can do without the other at the same platforms. */
static bool is_plain_turn(const Revision *kept, const TrainLink *link) {
    const Timetable *planned = kept->planned;
    uint32_t second =
        next_in_stay(&kept->vehicles, vehicles_stay_leader(&kept->vehicles, link->to));
    if (second == NONE || next_in_stay(&kept->vehicles, second) != NONE)
        return false;
    const TimetableCall *from = &planned->calls[link->from], *to = &planned->calls[link->to];
    if (planned->trains[from->train].is_fixed || planned->trains[to->train].is_fixed)
        return false;
    return from->platform == to->platform ||
           planned->listed_platforms[from->station] ==
               planned->first_platform[from->station + 1] - planned->first_platform[from->station];
}

bool shop_model_mark_decided(bool *is_decided, const Revision *kept, Context *context) {
    const Timetable *planned = kept->planned;
    for (size_t i = 0; i < planned->links.count; i++) {
        const TrainLink *link = &planned->links.at[i];
        if (link->kind == LINK_CONNECTION ||
            (link->kind == LINK_TURN && !needs_room(kept, link->from)))
            continue;
        is_decided[planned->train_count + i] = true;
        if (link->kind == LINK_COUPLED || !is_plain_turn(kept, link))
            is_decided[planned->calls[link->from].train] =
                is_decided[planned->calls[link->to].train] = true;
    }
    return context_work(context, 20 * planned->links.count);
}

static bool may_cancel(const ShopBuilder *b, uint32_t train) {
    const TimetableTrain *at = &b->planned->trains[train];
    return at->cancel_cost != NEVER && !b->is_decided[train] &&
           !is_past(b->past, arrival_event(at->first));
}

static bool has_stay_train(const ShopBuilder *b, uint32_t call) {
    return is_shared(&b->base->vehicles, call) && needs_room(b->base, call);
}

/* Operations */

static uint32_t next_operation(const ShopBuilder *b) {
    return job_shop_size(&b->model->shop);
}

static Operation operation_from(int64_t earliest) {
    return (Operation){.earliest = earliest, .latest = NEVER, .due = NEVER};
}

static bool add_use(ShopBuilder *b, ResourceUse use) {
    return array_push(b->pool, &b->model->shop.uses, use);
}

/* Its successors are the `count` operations from `first` on. */
static bool add_operation(ShopBuilder *b, Operation operation, uint32_t place, uint32_t first,
                          uint32_t count) {
    JobShop *shop = &b->model->shop;
    operation.train = b->train;
    for (uint32_t i = first; i < first + count; i++)
        if (!lists_add(&shop->successors, b->pool, i))
            return false;
    return array_push(b->pool, &b->model->places, place) &&
           job_shop_add(shop, b->pool, operation) &&
           context_work(b->pool->context, 5 * (uint64_t)count);
}

static bool add_link(ShopBuilder *b, OperationLink link) {
    return array_push(b->pool, &b->model->shop.links, link) && context_work(b->pool->context, 10);
}

/* A closure takes a resource that needs no clearance: one for a track or a platform, and where
 * there is room for all one for each train. One from before time 0 only puts off the start. */
static bool use_place(ShopBuilder *b, Operation *operation, uint32_t place, ResourceUse use) {
    const ClosedTime *closed = place_next_closure(b->places, place, operation->earliest);
    bool is_room = place >= b->places->first_station;
    use.resource = place;
    if (!is_room && !add_use(b, use))
        return false;
    if (closed && closed->start < 0) {
        operation->earliest = closed->end;
        closed = place_next_closure(b->places, place, closed->end);
    }
    Indices *guards = &b->guards[place];
    if (!closed)
        return true;
    if ((is_room || !guards->count) &&
        !array_push(b->pool, guards, b->model->shop.resource_count++))
        return false;
    return add_use(b, (ResourceUse){guards->at[guards->count - 1], use.direction, 0, 0});
}

/* Choices */

static bool is_fixed_call(const ShopBuilder *b, uint32_t call) {
    return b->planned->trains[b->planned->calls[call].train].is_fixed;
}

static void keep_only(Indices *choices, uint32_t place) {
    size_t count = 0;
    for (size_t i = 0; i < choices->count; i++)
        if (choices->at[i] == place)
            choices->at[count++] = place;
    choices->count = count;
}

static bool is_named_in_stay(const ShopBuilder *b, uint32_t leader, uint32_t platform) {
    for (uint32_t call = leader; call != NONE; call = next_in_stay(&b->base->vehicles, call))
        if (b->planned->calls[call].platform == platform)
            return true;
    return false;
}

static bool list_platforms(ShopBuilder *b, uint32_t leader) {
    const Timetable *planned = b->planned;
    uint32_t station = planned->calls[leader].station, first = planned->first_platform[station];
    bool ok = true;
    b->choices.count = 0;
    if (!planned->listed_platforms[station])
        ok = array_push(b->pool, &b->choices,
                        place_of_call(b->places, &b->base->timetable.calls[leader]));
    for (uint32_t i = first;
         ok && planned->listed_platforms[station] && i < planned->first_platform[station + 1]; i++)
        if (planned->platforms.at[i].is_listed || is_named_in_stay(b, leader, i))
            ok = array_push(b->pool, &b->choices, b->places->first_platform + i);
    for (uint32_t call = leader; call != NONE; call = next_in_stay(&b->base->vehicles, call)) {
        if (is_past(b->past, arrival_event(call)) && planned->listed_platforms[station])
            keep_only(&b->choices, event_place(b->past->kept, arrival_event(call)));
        if (is_fixed_call(b, call) && planned->calls[call].platform != NONE)
            keep_only(&b->choices, place_of_call(b->places, &planned->calls[call]));
    }
    return ok && context_work(b->pool->context,
                              5 * (planned->first_platform[station + 1] - first + 1ULL));
}

static bool list_tracks(ShopBuilder *b, uint32_t index) {
    const TimetableCall *call = &b->planned->calls[index];
    b->choices.count = 0;
    for (uint32_t track = 1; track <= b->planned->sections.at[call->section].tracks; track++)
        if (track_price(b->planned, index, track) != NEVER &&
            !array_push(b->pool, &b->choices, place_of_track(b->places, call->section, track)))
            return false;
    if (is_past(b->past, departure_event(index)))
        keep_only(&b->choices, event_place(b->past->kept, departure_event(index)));
    if (is_fixed_call(b, index) && call->names_track)
        keep_only(&b->choices, place_of_run(b->places, call));
    return true;
}

static void set_impossible(ShopBuilder *b, uint32_t call) {
    b->model->is_impossible = true;
    b->model->stuck_train = b->planned->calls[call].train;
}

/* NONE stands for holding nothing. */
static bool list_choices(ShopBuilder *b, uint32_t event) {
    uint32_t call = event / 2;
    bool holds = is_departure(event) ? !is_last_event(b->planned, event) &&
                                           vehicles_run_leader(&b->base->vehicles, call) == call
                                     : !is_shared(&b->base->vehicles, call);
    b->choices.count = 0;
    if (holds && !(is_departure(event) ? list_tracks : list_platforms)(b, call))
        return false;
    if (holds && !b->choices.count)
        set_impossible(b, call);
    return b->choices.count || array_push(b->pool, &b->choices, NONE);
}

static int64_t platform_price(const ShopBuilder *b, uint32_t call, uint32_t place) {
    const TimetableCall *plan = &b->planned->calls[call];
    return plan->platform == NONE || place_of_call(b->places, plan) == place
               ? 0
               : b->planned->platform_cost;
}

/* Trains */

static Operation event_operation(const ShopBuilder *b, uint32_t event) {
    const Timetable *planned = b->planned;
    Operation operation = operation_from(event_earliest(planned, event));
    if (is_past(b->past, event))
        operation.latest = event_time(&b->past->kept->timetable, event);
    operation.earliest =
        greatest(operation.earliest, is_past(b->past, event) ? operation.latest : b->past->now);
    if (is_fixed_call(b, event / 2))
        operation.latest = event_time(planned, event);
    if (!is_last_event(planned, event))
        operation.min_duration = event_min_gap(planned, event + 1);
    if (!is_departure(event) && planned->terms[event / 2].delay_cost) {
        operation.due = event_time(planned, event);
        operation.delay_cost = planned->terms[event / 2].delay_cost;
    }
    return operation;
}

static bool take_place(ShopBuilder *b, Operation *operation, uint32_t event, uint32_t place) {
    uint32_t index = event / 2;
    const TimetableCall *call = &b->planned->calls[index];
    ResourceUse use = {.release = b->planned->clearance};
    if (place == NONE)
        return is_departure(event) || b->own_guard[index] == NONE ||
               add_use(b, (ResourceUse){.resource = b->own_guard[index]});
    if (is_departure(event)) {
        use.direction = call->is_forward ? 1 : -1;
        use.headway = b->planned->sections.at[call->section].headway;
        operation->cost =
            track_price(b->planned, index, place - b->places->first_track[call->section] + 1);
    } else {
        operation->cost = platform_price(b, index, place);
    }
    return use_place(b, operation, place, use);
}

static bool add_stage(ShopBuilder *b, uint32_t event) {
    uint32_t successors = 0;
    if (!is_last_event(b->planned, event)) {
        if (!list_choices(b, event + 1))
            return false;
        successors = (uint32_t)b->choices.count;
    }
    if (!list_choices(b, event))
        return false;
    b->model->first_operation[event] = next_operation(b);
    uint32_t end = b->model->end_operation[event] = next_operation(b) + (uint32_t)b->choices.count;
    for (size_t i = 0; i < b->choices.count; i++) {
        Operation operation = event_operation(b, event);
        if (!take_place(b, &operation, event, b->choices.at[i]) ||
            !add_operation(b, operation, b->choices.at[i], end, successors))
            return false;
    }
    return true;
}

static bool add_train(ShopBuilder *b, uint32_t train) {
    const TimetableTrain *at = &b->planned->trains[train];
    Operation cancelled = operation_from(0);
    if (b->base->is_cancelled[train])
        return add_operation(b, cancelled, NONE, 0, 0);
    for (uint32_t event = arrival_event(at->first); event < arrival_event(at->end); event++)
        if (!add_stage(b, event))
            return false;
    cancelled.cost = at->cancel_cost;
    return !may_cancel(b, train) || add_operation(b, cancelled, NONE, 0, 0);
}

/* Links */

typedef struct {
    uint32_t first, end;
} OperationRange;

static OperationRange stage_of(const ShopBuilder *b, uint32_t event) {
    return (OperationRange){b->model->first_operation[event], b->model->end_operation[event]};
}

static bool link_ranges(ShopBuilder *b, OperationRange from, OperationRange to, int64_t min_time,
                        int64_t break_cost) {
    for (uint32_t i = from.first; i < from.end; i++)
        for (uint32_t k = to.first; k < to.end; k++)
            if (!add_link(b, (OperationLink){i, k, min_time, break_cost}))
                return false;
    return true;
}

static bool tie_events(ShopBuilder *b, uint32_t event, uint32_t other) {
    return link_ranges(b, stage_of(b, event), stage_of(b, other), 0, NEVER) &&
           link_ranges(b, stage_of(b, other), stage_of(b, event), 0, NEVER);
}

/* The track of coupled trains is their leader's, so a fixed follower rules out the others. */
static bool add_coupled_run(ShopBuilder *b, uint32_t call, uint32_t leader) {
    const TimetableCall *run = &b->planned->calls[call];
    OperationRange tracks = stage_of(b, departure_event(leader));
    for (uint32_t i = tracks.first; i < tracks.end; i++)
        if (is_fixed_call(b, call) && run->names_track &&
            b->model->places.at[i] != place_of_run(b->places, run))
            b->model->shop.operations.at[i].earliest =
                event_time(b->planned, departure_event(call)) + 1;
    return tie_events(b, departure_event(call), departure_event(leader)) &&
           tie_events(b, arrival_event(call + 1), arrival_event(leader + 1));
}

static bool add_links(ShopBuilder *b) {
    const Timetable *planned = b->planned;
    bool ok = true;
    for (uint32_t i = 0; ok && i < planned->links.count; i++) {
        const TrainLink *link = &planned->links.at[i];
        if (link->kind != LINK_COUPLED && timetable_link_holds(&b->base->timetable, i))
            ok = link_ranges(b, stage_of(b, arrival_event(link->from)),
                             stage_of(b, departure_event(link->to)), link->min_time,
                             b->is_decided[planned->train_count + i] ? NEVER : link->break_cost);
    }
    for (uint32_t call = 0; ok && call < planned->call_count; call++) {
        uint32_t leader = vehicles_run_leader(&b->base->vehicles, call);
        ok = leader == call || add_coupled_run(b, call, leader);
    }
    return ok;
}

/* Stays */

/* By section: whether trains may meet on one of its tracks. */
static bool *find_two_way(const Timetable *planned, Pool *pool) {
    bool *is_two_way = pool_zeroed(pool, planned->sections.count, sizeof *is_two_way);
    for (uint32_t i = 0; is_two_way && i < planned->call_count; i++) {
        const TimetableCall *call = &planned->calls[i];
        if (call->section == NONE)
            continue;
        const LineSection *section = &planned->sections.at[call->section];
        is_two_way[call->section] |= section->tracks == 1 || section->wrong_track_cost != NEVER ||
                                     !section_track_leads(section, call->track, call->is_forward);
    }
    return is_two_way;
}

/* Links do not order the events of an instant. So without a clearance, a train could leave a stay
 * and pass through the one that comes for its platform. Against that it gets a resource, which the
 * stay's train holds before it takes the platform, and again when it has left. */
static bool give_own_guards(ShopBuilder *b) {
    const Timetable *planned = b->planned;
    const bool *is_two_way = find_two_way(planned, b->pool);
    for (uint32_t i = 0; is_two_way && !planned->clearance && i < planned->call_count; i++) {
        uint32_t before = i ? planned->calls[i - 1].section : NONE,
                 after = planned->calls[i].section;
        if (has_stay_train(b, i) &&
            ((before != NONE && is_two_way[before]) || (after != NONE && is_two_way[after])))
            b->own_guard[i] = b->model->shop.resource_count++;
    }
    return is_two_way != NULL;
}

static bool use_own_guards(ShopBuilder *b, uint32_t leader, int64_t release) {
    for (uint32_t call = leader; call != NONE; call = next_in_stay(&b->base->vehicles, call))
        if (b->own_guard[call] != NONE &&
            !add_use(b, (ResourceUse){.resource = b->own_guard[call], .release = release}))
            return false;
    return true;
}

/* A train that may be cancelled pays for its platform by a link that cannot be kept. */
static bool add_stay_platform(ShopBuilder *b, const StayOperations *stay, Operation operation,
                              uint32_t place) {
    for (uint32_t call = stay->leader; call != NONE;
         call = next_in_stay(&b->base->vehicles, call)) {
        int64_t price = platform_price(b, call, place);
        if (!may_cancel(b, b->planned->calls[call].train))
            operation.cost = least(operation.cost + price, MAX_DISPATCH_SUM);
        else if (price && !add_link(b, (OperationLink){stage_of(b, arrival_event(call)).first,
                                                       next_operation(b), 1, price}))
            return false;
    }
    return use_place(b, &operation, place, (ResourceUse){.release = b->planned->clearance}) &&
           add_operation(b, operation, place, stay->exit, 1);
}

/* If all its trains are cancelled, the stay takes a route that none of them can run beside. */
static bool link_stay(ShopBuilder *b, const StayOperations *stay, bool may_lapse) {
    OperationRange platforms = {stay->platforms, stay->exit}, exit = {stay->exit, stay->exit + 1};
    OperationRange lapsed = {exit.end, exit.end + may_lapse};
    Operation nothing = {.due = NEVER};
    bool ok = !may_lapse || add_operation(b, nothing, NONE, 0, 0);
    for (uint32_t call = stay->leader; ok && call != NONE;
         call = next_in_stay(&b->base->vehicles, call))
        ok = link_ranges(b, platforms, stage_of(b, arrival_event(call)), 0, NEVER) &&
             link_ranges(b, stage_of(b, departure_event(call)), exit, 0, NEVER) &&
             link_ranges(b, stage_of(b, arrival_event(call)), lapsed, 1, NEVER);
    return ok;
}

/* A train is not in its own way, but it is in that of its stay's train. */
static bool returns_within_clearance(const Timetable *planned, uint32_t call, Context *context) {
    const TimetableTrain *train = &planned->trains[planned->calls[call].train];
    for (int step = -1; step <= 1; step += 2) {
        int64_t gap = 0;
        for (int64_t i = (int64_t)call + step; i >= train->first && i < train->end; i += step) {
            gap += planned->terms[i + (step < 0)].min_run;
            if (gap >= planned->clearance || !context_work(context, 5))
                break;
            if (planned->calls[i].station == planned->calls[call].station)
                return true;
        }
    }
    return false;
}

static bool add_stay(ShopBuilder *b, uint32_t leader) {
    Operation operation = operation_from(NEVER);
    bool may_lapse = true, has_guard = false;
    for (uint32_t call = leader; call != NONE; call = next_in_stay(&b->base->vehicles, call)) {
        operation.earliest =
            least(operation.earliest, event_operation(b, arrival_event(call)).earliest);
        may_lapse &= may_cancel(b, b->planned->calls[call].train);
        b->model->is_stricter |= returns_within_clearance(b->planned, call, b->pool->context);
        has_guard |= b->own_guard[call] != NONE;
    }
    if (!list_platforms(b, leader))
        return false;
    if (!b->choices.count) {
        set_impossible(b, leader);
        return true;
    }
    uint32_t first = next_operation(b), count = (uint32_t)b->choices.count;
    StayOperations stay = {leader, first, first + has_guard, first + has_guard + count};
    Operation before = {.due = NEVER};
    bool ok = !has_guard || (use_own_guards(b, leader, 0) &&
                             add_operation(b, before, NONE, stay.platforms, count));
    for (uint32_t i = 0; ok && i < count; i++)
        ok = add_stay_platform(b, &stay, operation, b->choices.at[i]);
    ok = ok && use_own_guards(b, leader, 1) && add_operation(b, operation, NONE, 0, 0) &&
         link_stay(b, &stay, may_lapse) && array_push(b->pool, &b->model->stays, stay);
    b->train++;
    return ok;
}

static bool add_closures(ShopBuilder *b, uint32_t place) {
    const Indices *guards = &b->guards[place];
    const uint32_t *first = &b->places->first_closed[place];
    for (uint32_t i = first[0]; guards->count && i < first[1]; i++) {
        const ClosedTime *closed = &b->places->closed.at[i];
        if (closed->start < 0)
            continue;
        for (size_t k = 0; k < guards->count; k++)
            if (!add_use(b, (ResourceUse){.resource = guards->at[k]}))
                return false;
        Operation operation = {closed->end - closed->start, closed->start, closed->start,
                               .due = NEVER};
        if (!add_operation(b, operation, NONE, 0, 0) ||
            !context_work(b->pool->context, 5 * guards->count))
            return false;
        b->train++;
    }
    return true;
}

static bool add_all(ShopBuilder *b) {
    const Timetable *planned = b->planned;
    bool ok = give_own_guards(b);
    for (; ok && b->train < planned->train_count; b->train++)
        ok = add_train(b, b->train);
    for (uint32_t call = 0; ok && call < planned->call_count; call++)
        if (vehicles_stay_leader(&b->base->vehicles, call) == call && has_stay_train(b, call))
            ok = add_stay(b, call);
    b->model->first_closure = next_operation(b);
    for (uint32_t place = 0; ok && place < b->places->count; place++)
        ok = add_closures(b, place);
    return ok && add_links(b);
}

bool shop_model_build(ShopModel *model, Pool *pool, const Revision *base, const bool *is_decided,
                      const TimetablePast *past) {
    const Timetable *planned = base->planned;
    *model = (ShopModel){.shop.resource_count = base->places->first_station};
    model->first_operation = pool_zeroed(pool, 2 * (size_t)planned->call_count, sizeof(uint32_t));
    model->end_operation = pool_zeroed(pool, 2 * (size_t)planned->call_count, sizeof(uint32_t));
    ShopBuilder b = {model, pool, base, planned, base->places, past, .is_decided = is_decided};
    b.guards = pool_zeroed(pool, base->places->count, sizeof *b.guards);
    b.own_guard = pool_indices(pool, planned->call_count);
    return context_ok(pool->context) && add_all(&b) && job_shop_finish(&model->shop, pool);
}
