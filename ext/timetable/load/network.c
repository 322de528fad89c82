/* Sections and platforms, and the shortest chain of sections between two stations (Dijkstra). */
#include "base/heap.h"
#include "base/sort.h"
#include "timetable/load/loader.h"

enum { TICKS_PER_ROW = 30, TICKS_PER_STEP = 20, USUAL_TRACKS = 2 };

/* Lengths are counted in millionths, or more coarsely if their sum would pass the second. */
#define FINEST_LENGTH 1e6
#define MAX_TOTAL_LENGTH 1e15

typedef struct ChainSearch {
    Lists ends_at;       /* by station: twice a section's number, and one more for its `to` */
    uint32_t *component; /* by station */
    uint32_t *reached_by;
    int64_t *distance;
    Indices reached;
    Heap heap;
} ChainSearch;

static uint64_t pair_key(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

static uint64_t stations_key(uint32_t a, uint32_t b) {
    return a <= b ? pair_key(a, b) : pair_key(b, a);
}

/* A section without a length has the mean of the others. */
typedef struct {
    double usual, factor;
} LengthScale;

static LengthScale scale_lengths(const Table *table) {
    double sum = 0, count = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        Quantity length = table_quantity(table, &SECTION_LENGTH, i);
        sum += decimal_to_real(length.amount);
        count += length.form != FORM_NONE;
    }
    LengthScale scale = {count > 0 ? sum / count : 1, FINEST_LENGTH};
    while (scale.usual * table->count * scale.factor > MAX_TOTAL_LENGTH)
        scale.factor /= 10;
    return scale;
}

static bool read_section(const TimetableLoader *loader, uint32_t index, LengthScale scale,
                         LineSection *section) {
    const Table *table = &loader->tables[TABLE_OF_SECTIONS];
    Quantity tracks = table_quantity(table, &SECTION_TRACKS, index);
    Quantity headway = table_quantity(table, &SECTION_HEADWAY, index);
    Quantity length = table_quantity(table, &SECTION_LENGTH, index);
    double real = length.form == FORM_NONE ? scale.usual : decimal_to_real(length.amount);
    *section = (LineSection){
        cell_id(table, &SECTION_FROM, index),
        cell_id(table, &SECTION_TO, index),
        USUAL_TRACKS,
        .is_listed = true,
        .headway = headway.form == FORM_NONE ? loader->headway
                                             : timetable_duration_ticks(loader->result, headway),
        .length = greatest(1, (int64_t)(real * scale.factor + 0.5)),
        .wrong_track_cost =
            loader_price(loader, table_quantity(table, &SECTION_WRONG_TRACK_COST, index))};
    if (tracks.amount.decimals || tracks.amount.digits > MAX_SECTION_TRACKS)
        return CELL_FAULT(table, FAULT_BAD_VALUE, index, &SECTION_TRACKS,
                          "this is not a whole number from 1 to %d" HINT
                          "Give the number of tracks, or leave it empty for 2",
                          MAX_SECTION_TRACKS);
    if (tracks.form != FORM_NONE)
        section->tracks = (uint32_t)tracks.amount.digits;
    return true;
}

static bool add_section(TimetableLoader *loader, LineSection section) {
    Timetable *timetable = loader->result;
    return lists_add(&loader->chains, loader->scratch, (uint32_t)timetable->sections.count) &&
           array_push(loader->pool, &timetable->sections, section);
}

static bool sections_agree(const LineSection *a, const LineSection *b) {
    return a->tracks == b->tracks && a->headway == b->headway && a->length == b->length &&
           a->wrong_track_cost == b->wrong_track_cost;
}

/* A section may be listed from both ends. It then leads from the station that sorts first. */
static bool merge_section(const TimetableLoader *loader, LineSection section, uint32_t index,
                          uint32_t first_index) {
    const Table *table = &loader->tables[TABLE_OF_SECTIONS];
    LineSection *known = &loader->result->sections.at[loader->result->sections.count - 1];
    if (!sections_agree(&section, known))
        return CELL_FAULT(table, FAULT_DISAGREEING_ROWS, index, &SECTION_TO,
                          "{row} %u has this section too, with other values" HINT
                          "Keep one row, which serves both directions",
                          table_row(table, first_index));
    if (section.from < known->from)
        *known = section;
    return true;
}

static bool add_listed_sections(TimetableLoader *loader) {
    const Table *table = &loader->tables[TABLE_OF_SECTIONS];
    Keyed *rows = pool_alloc(loader->scratch, table->count, sizeof *rows);
    LengthScale scale = scale_lengths(table);
    uint32_t count = 0;
    for (uint32_t i = 0; rows && i < table->count; i++) {
        uint32_t from = cell_id(table, &SECTION_FROM, i), to = cell_id(table, &SECTION_TO, i);
        if (from != NONE && to != NONE)
            rows[count++] = (Keyed){(int64_t)stations_key(from, to), i};
    }
    if (!rows || !sort_by_key(loader->context, rows, count, sizeof *rows))
        return false;
    for (uint32_t i = 0, first = 0; i < count; i++) {
        LineSection section;
        first = rows[i].key == rows[first].key ? first : i;
        if (!read_section(loader, rows[i].index, scale, &section) ||
            !context_work(loader->context, TICKS_PER_ROW))
            return false;
        if (!(first < i ? merge_section(loader, section, rows[i].index, rows[first].index)
                        : intern(&loader->pairs, (const char *)&rows[i].key, sizeof rows[i].key) !=
                                  NONE &&
                              add_section(loader, section) &&
                              lists_close(&loader->chains, loader->scratch)))
            return false;
    }
    return true;
}

static uint32_t far_end(const Timetable *timetable, uint32_t end) {
    const LineSection *section = &timetable->sections.at[end / 2];
    return end % 2 ? section->from : section->to;
}

static bool find_components(const TimetableLoader *loader, ChainSearch *search) {
    Indices *stack = &search->reached;
    for (uint32_t root = 0; root < lists_count(&search->ends_at); root++) {
        if (search->component[root] != NONE)
            continue;
        search->component[root] = root;
        stack->at[stack->count++] = root;
        while (stack->count) {
            List ends = lists_get(&search->ends_at, stack->at[--stack->count]);
            for (uint32_t i = 0; i < ends.count; i++) {
                uint32_t next = far_end(loader->result, ends.at[i]);
                if (search->component[next] == NONE)
                    stack->at[stack->count++] = next;
                search->component[next] = root;
            }
            if (!context_work(loader->context, TICKS_PER_STEP * (1 + (uint64_t)ends.count)))
                return false;
        }
    }
    return true;
}

static bool prepare_search(TimetableLoader *loader) {
    const Timetable *timetable = loader->result;
    Pool *pool = loader->scratch;
    uint32_t stations = ids_count(timetable->stations);
    size_t count = 2 * timetable->sections.count;
    ChainSearch *search = loader->search = pool_zeroed(pool, 1, sizeof *search);
    uint32_t *ends = pool_alloc(pool, count, sizeof *ends);
    if (!search || !ends)
        return false;
    for (uint32_t end = 0; end < count; end++)
        ends[end] = far_end(timetable, end ^ 1);
    search->component = pool_indices(pool, stations);
    search->reached_by = pool_indices(pool, stations);
    search->distance = pool_alloc(pool, stations, sizeof *search->distance);
    return context_ok(loader->context) && array_reserve(pool, &search->reached, stations) &&
           heap_create(&search->heap, pool, stations) &&
           lists_group(&search->ends_at, pool, ends, count, stations) &&
           find_components(loader, search);
}

static void reach(ChainSearch *search, uint32_t station, uint32_t end, int64_t distance) {
    if (search->reached_by[station] == NONE)
        search->reached.at[search->reached.count++] = station;
    else if (distance >= search->distance[station])
        return;
    search->reached_by[station] = end;
    search->distance[station] = distance;
    heap_set(&search->heap, (HeapEntry){distance, 0, station});
}

/* It searches from the higher station, so both directions take one chain, and the way back lists it
 * from the lower. The two are in one component. */
static bool add_shortest_chain(TimetableLoader *loader, uint32_t low, uint32_t high) {
    const Timetable *timetable = loader->result;
    ChainSearch *search = loader->search;
    reach(search, high, 0, 0);
    for (uint32_t station; (station = search->heap.at[0].item) != low;) {
        List ends = lists_get(&search->ends_at, station);
        heap_remove(&search->heap, station);
        for (uint32_t i = 0; i < ends.count; i++)
            reach(search, far_end(timetable, ends.at[i]), ends.at[i],
                  search->distance[station] + timetable->sections.at[ends.at[i] / 2].length);
        if (!context_work(loader->context, TICKS_PER_STEP * (1 + (uint64_t)ends.count)))
            return false;
    }
    for (uint32_t at = low; at != high; at = far_end(timetable, search->reached_by[at] ^ 1))
        if (!lists_add(&loader->chains, loader->scratch, search->reached_by[at] / 2))
            return false;
    while (search->heap.count)
        heap_remove(&search->heap, search->heap.at[search->heap.count - 1].item);
    while (search->reached.count)
        search->reached_by[search->reached.at[--search->reached.count]] = NONE;
    return true;
}

uint32_t loader_find_chain(TimetableLoader *loader, uint32_t from, uint32_t to, bool may_add) {
    uint64_t key = stations_key(from, to);
    uint32_t pair = intern_find(&loader->pairs, (const char *)&key, sizeof key);
    if (pair != NONE)
        return pair;
    uint32_t low = (uint32_t)(key >> 32), high = (uint32_t)key;
    bool are_joined =
        low != high && loader->search->component[low] == loader->search->component[high];
    LineSection own = {low, high, USUAL_TRACKS, false, loader->headway, 1, NEVER};
    bool ok =
        are_joined ? add_shortest_chain(loader, low, high) : may_add && add_section(loader, own);
    return ok && lists_close(&loader->chains, loader->scratch)
               ? intern(&loader->pairs, (const char *)&key, sizeof key)
               : NONE;
}

/* Numbers the platforms as they come, and notes each row's number if `number_of` is given. */
static bool gather_platforms(const TimetableLoader *loader, Interner *known,
                             const uint32_t *stations, const uint32_t *names, uint32_t count,
                             uint32_t *number_of) {
    for (uint32_t i = 0; names && stations && i < count; i++) {
        if (stations[i] == NONE || names[i] == NONE)
            continue;
        uint64_t key = pair_key(stations[i], names[i]);
        uint32_t number = intern(known, (const char *)&key, sizeof key);
        if (number == NONE || !context_work(loader->context, TICKS_PER_STEP))
            return false;
        if (number_of)
            number_of[i] = number;
    }
    return true;
}

/* The first `listed` of those known are listed. */
static bool sort_platforms(TimetableLoader *loader, const Interner *known, size_t listed) {
    Timetable *timetable = loader->result;
    uint32_t count = (uint32_t)known->strings.count;
    Keyed *order = pool_alloc(loader->scratch, count, sizeof *order);
    uint32_t *place = pool_alloc(loader->scratch, count, sizeof *place);
    if (!order || !place || !array_reserve(loader->pool, &timetable->platforms, count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        order[i].index = i;
        memcpy(&order[i].key, known->strings.at[i].bytes, sizeof order[i].key);
    }
    if (!sort_by_key(loader->context, order, count, sizeof *order))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        StationPlatform platform = {(uint32_t)(order[i].key >> 32), (uint32_t)order[i].key,
                                    order[i].index < listed};
        place[order[i].index] = i;
        timetable->platforms.at[timetable->platforms.count++] = platform;
        timetable->first_platform[platform.station + 1]++;
        timetable->listed_platforms[platform.station] += platform.is_listed;
    }
    for (uint32_t i = 0; i < ids_count(timetable->stations); i++)
        timetable->first_platform[i + 1] += timetable->first_platform[i];
    uint32_t *of_row = loader->platform_of_row;
    for (uint32_t i = 0; of_row && i < loader->tables[TABLE_OF_CALLS].count; i++)
        of_row[i] = of_row[i] == NONE ? NONE : place[of_row[i]];
    return true;
}

static bool add_platforms(TimetableLoader *loader) {
    Timetable *timetable = loader->result;
    const Table *calls = &loader->tables[TABLE_OF_CALLS];
    const Table *table = &loader->tables[TABLE_OF_PLATFORMS];
    size_t stations = ids_count(timetable->stations);
    Interner known = {.pool = loader->scratch};
    timetable->first_platform = pool_zeroed(loader->pool, stations + 1, sizeof(uint32_t));
    timetable->listed_platforms = pool_zeroed(loader->pool, stations, sizeof(uint32_t));
    if (table_has(calls, &CALL_PLATFORM))
        loader->platform_of_row = pool_indices(loader->scratch, calls->count);
    if (!context_ok(loader->context) ||
        !gather_platforms(loader, &known, table_column(table, &PLATFORM_STATION)->ids,
                          table_column(table, &PLATFORM_NAME)->ids, table->count, NULL))
        return false;
    size_t listed = known.strings.count;
    return gather_platforms(loader, &known, table_column(calls, &CALL_STATION)->ids,
                            table_column(calls, &CALL_PLATFORM)->ids, calls->count,
                            loader->platform_of_row) &&
           sort_platforms(loader, &known, listed);
}

uint32_t loader_find_platform(const Timetable *timetable, uint32_t station, uint32_t name) {
    uint32_t low = timetable->first_platform[station], end = timetable->first_platform[station + 1];
    for (uint32_t high = end; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (timetable->platforms.at[middle].name < name)
            low = middle + 1;
        else
            high = middle;
    }
    return low < end && timetable->platforms.at[low].name == name ? low : NONE;
}

bool loader_add_network(TimetableLoader *loader) {
    return add_listed_sections(loader) && prepare_search(loader) && add_platforms(loader);
}
