#include "conflict/headway/cells.h"

#include "base/lists.h"
#include "base/sort.h"

typedef struct {
    int64_t start;
    List members; /* places in the line, in the order of time */
    uint32_t type;
    uint32_t train; /* of all its members, or NONE */
} DepartureBlock;

typedef ARRAY(DepartureBlock) DepartureBlocks;

/* One block in a sweep. Its intervals are equally long, so they close in the order they open. */
typedef struct {
    const Line *line;
    List members;
    int64_t shift, length;
    uint32_t opened, closed;
} BlockSide;

static const Departure *departure_of(const BlockSide *side, uint32_t member) {
    return &side->line->at[side->members.at[member]];
}

static int64_t next_start(const BlockSide *side) {
    return side->opened < side->members.count ? departure_of(side, side->opened)->time + side->shift
                                              : INT64_MAX;
}

static int64_t next_end(const BlockSide *side) {
    return side->closed < side->opened
               ? departure_of(side, side->closed)->time + side->shift + side->length
               : INT64_MAX;
}

static void open_next(const HeadwayCells *cells, BlockSide *side) {
    Opening *opening = &cells->openings[departure_of(side, side->opened++)->owner];
    if (!opening->depth++)
        opening->since = cells->layout->cell_count;
}

static bool close_next(const HeadwayCells *cells, BlockSide *side) {
    uint32_t option = departure_of(side, side->closed++)->owner;
    Opening *opening = &cells->openings[option];
    Run run = {opening->since, cells->layout->cell_count};
    return --opening->depth || run.first == run.end ||
           array_push(cells->pool, &cells->layout->uses, (Use){option, run});
}

/* A cell is complete at the first end that follows a start, and is of use if both blocks are in it.
 */
static bool sweep(const HeadwayCells *cells, BlockSide a, BlockSide b) {
    bool has_grown = false;
    while (a.closed < a.members.count || b.closed < b.members.count) {
        BlockSide *starting = next_start(&a) <= next_start(&b) ? &a : &b;
        BlockSide *ending = next_end(&a) <= next_end(&b) ? &a : &b;
        bool opens = next_start(starting) < next_end(ending);
        if (opens) {
            open_next(cells, starting);
        } else {
            cells->layout->cell_count += has_grown && a.closed < a.opened && b.closed < b.opened;
            if (!close_next(cells, ending))
                return false;
        }
        has_grown = opens;
        if (!context_work(cells->pool->context, 10))
            return false;
    }
    return true;
}

static bool add_own_cell(const HeadwayCells *cells, const Line *line, const DepartureBlock *block) {
    BlockSide side = {line, .members = block->members};
    if (block->train != NONE)
        return true;
    while (side.opened < side.members.count)
        open_next(cells, &side);
    cells->layout->cell_count++;
    while (side.closed < side.members.count)
        if (!close_next(cells, &side))
            return false;
    return context_work(cells->pool->context, 10 * (uint64_t)side.members.count);
}

static int64_t last_time(const Line *line, const DepartureBlock *block) {
    return line->at[block->members.at[block->members.count - 1]].time;
}

/* With the blocks that start after it. On a circle the nearest run of each decides, so a block
 * looks no further than a period ahead. */
static bool add_shared_cells(const HeadwayCells *cells, const Line *line,
                             const DepartureBlocks *blocks, size_t place) {
    const DepartureBlock *a = &blocks->at[place];
    int64_t last = last_time(line, a), reach = line->longest_after[a->type];
    size_t end = line->period ? 2 * blocks->count : blocks->count;
    reach = line->period ? least(reach, line->period) : reach;
    for (size_t i = place + 1; i < end && context_work(cells->pool->context, 5); i++) {
        const DepartureBlock *b = &blocks->at[i % blocks->count];
        int64_t shift = i < blocks->count ? 0 : line->period, gap = b->start + shift - last;
        int64_t headway = headway_of(line->matrix, a->type, b->type);
        if (gap >= reach)
            break;
        if (gap < headway && a != b && (a->train == NONE || a->train != b->train) &&
            !sweep(cells, (BlockSide){line, a->members, .length = headway},
                   (BlockSide){line, b->members, shift,
                               .length = headway_of(line->matrix, b->type, a->type)}))
            return false;
    }
    return context_ok(cells->pool->context);
}

static bool cut_blocks(DepartureBlocks *blocks, Pool *pool, const Options *options,
                       const Line *line, List of_type) {
    DepartureBlock *block = NULL;
    for (uint32_t i = 0; i < of_type.count; i++) {
        const Departure *departure = &line->at[of_type.at[i]];
        uint32_t type = departure->type, train = option_train(options, departure->owner);
        if (!block || departure->time - block->start >= headway_of(line->matrix, type, type)) {
            if (!array_push(pool, blocks,
                            (DepartureBlock){departure->time, {of_type.at + i, 0}, type, train}))
                return false;
            block = &blocks->at[blocks->count - 1];
        }
        block->members.count++;
        block->train = block->train == train ? train : NONE;
    }
    return context_work(pool->context, 20 * (uint64_t)of_type.count);
}

/* In the order of their starts. */
static bool find_blocks(DepartureBlocks *blocks, Pool *pool, const Options *options,
                        const Line *line) {
    Lists by_type = {0};
    uint32_t *types = pool_alloc(pool, line->count, sizeof *types);
    if (!types)
        return false;
    for (uint32_t i = 0; i < line->count; i++)
        types[i] = line->at[i].type;
    if (!lists_group(&by_type, pool, types, line->count, line->matrix->count))
        return false;
    for (uint32_t type = 0; type < line->matrix->count; type++)
        if (!cut_blocks(blocks, pool, options, line, lists_get(&by_type, type)))
            return false;
    return sort_by_key(pool->context, blocks->at, blocks->count, sizeof(DepartureBlock));
}

bool cells_add_line(const HeadwayCells *cells, const Line *line) {
    Pool scratch = {.context = cells->pool->context};
    DepartureBlocks blocks = {0};
    bool ok = !line->count || find_blocks(&blocks, &scratch, cells->options, line);
    for (size_t i = 0; ok && i < blocks.count; i++)
        ok = add_own_cell(cells, line, &blocks.at[i]) && add_shared_cells(cells, line, &blocks, i);
    pool_clear(&scratch);
    return ok;
}
