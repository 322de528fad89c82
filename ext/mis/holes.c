#include "mis/holes.h"

enum { SHORTEST_HOLE = 4 };

static void draft_row(RowDraft *draft, const Edges *edges, uint32_t vertex, bool complement) {
    List around = edges_around(edges, vertex);
    uint32_t count = edges_vertex_count(edges);
    for (uint32_t word = 0; complement && word < bitset_words(count); word++)
        row_draft_add_word(draft, word, range_mask(word, 0, count));
    for (uint32_t i = 0; i < around.count; i++) {
        if (complement)
            bitset_remove(draft->set, around.at[i]);
        else
            row_draft_add(draft, around.at[i]);
    }
    bitset_remove(draft->set, vertex);
}

bool holes_neighbours(BitRows *rows, Pool *pool, const Edges *edges, bool complement) {
    uint32_t count = edges_vertex_count(edges);
    RowDraft draft;
    *rows = (BitRows){0};
    if (complement && count > MAX_VERTICES_FOR_COMPLEMENT)
        return context_fail(
            pool->context, FAULT_LIMIT,
            "the graph has %u vertices, and the limit with {anti =} 1 is 30,000" HINT
            "Pass a part of its edges",
            count);
    if (!row_draft_create(&draft, pool, count))
        return false;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        draft_row(&draft, edges, vertex, complement);
        if (!context_work(pool->context,
                          10 * (uint64_t)(1 + draft.count + edges_around(edges, vertex).count)) ||
            !bit_rows_append(rows, pool, &draft))
            return false;
    }
    return true;
}

static bool allocate(Holes *holes, Pool *pool, uint32_t count) {
    holes->path = pool_alloc(pool, count, sizeof *holes->path);
    holes->levels = pool_alloc(pool, count, sizeof *holes->levels);
    holes->taken = pool_alloc(pool, count, 2 * sizeof *holes->taken); /* closers come twice */
    holes->queue = pool_alloc(pool, count, sizeof *holes->queue);
    holes->free = bitset_create(pool, count);
    holes->closing = bitset_create(pool, count);
    holes->closers = bitset_create(pool, count);
    holes->doubtful = bitset_create(pool, count);
    return context_ok(pool->context);
}

bool holes_start(Holes *holes, Pool *pool, const BitRows *graph, uint64_t least_length,
                 uint64_t most_length) {
    uint32_t count = bit_rows_count(graph);
    if (!holes->graph && !allocate(holes, pool, count))
        return false;
    holes->context = pool->context;
    holes->graph = graph;
    holes->least_length = least_length < SHORTEST_HOLE ? SHORTEST_HOLE : least_length;
    holes->most_length = most_length;
    holes->next_root = most_length < holes->least_length || count < holes->least_length ? count : 0;
    holes->depth = 0;
    bitset_fill(holes->free, count);
    bitset_remove_range(holes->closing, 0, count);
    bitset_remove_range(holes->closers, 0, count);
    bitset_remove_range(holes->doubtful, 0, count);
    return true;
}

static HoleLevel *top_level(const Holes *holes) {
    return &holes->levels[holes->depth - 1];
}

/* Moves a vertex's neighbours out of a set, to the end of a list. Returns the list's new length. */
static uint32_t take_neighbours(const Holes *holes, uint32_t vertex, Word *set, uint32_t *list,
                                uint32_t count) {
    BitRow row = bit_rows_get(holes->graph, vertex);
    uint32_t before = count;
    for (BitWalk walk = bit_walk(row, set); bit_walk_next(&walk);)
        list[count++] = walk.bit;
    bitset_remove_row(set, row);
    context_work(holes->context, 5 + 2 * (uint64_t)row.count + 3 * (uint64_t)(count - before));
    return count;
}

static uint32_t queue_closing(const Holes *holes) {
    uint32_t count = 0;
    for (uint32_t i = holes->levels[0].next; i < holes->levels[0].end; i++)
        if (bitset_has(holes->closing, holes->taken[i]))
            holes->queue[count++] = holes->taken[i];
    context_work(holes->context, holes->levels[0].end);
    return count;
}

/* Clears the doubt from those of `count` vertices that lead to a hole. A shortest way from one of
 * them to a closing vertex has no chord, so it is enough that there is a way. The doubtful vertices
 * are not in the queue, so the room after its end can take those that are reached. */
static void search_ways_back(Holes *holes, uint32_t count) {
    uint32_t *queue = holes->queue, sources = queue_closing(holes), end = sources;
    uint64_t length = (uint64_t)holes->depth + 2; /* of a hole that the current layer allows */
    for (uint32_t i = 0, layer_end = end; i < end && count && context_ok(holes->context); i++) {
        if (i == layer_end) {
            layer_end = end;
            length++;
        }
        if (length > holes->most_length)
            break;
        count -= take_neighbours(holes, queue[i], holes->doubtful, queue + end, 0);
        if (length < holes->most_length)
            end = take_neighbours(holes, queue[i], holes->free, queue, end);
    }
    for (uint32_t i = sources; i < end; i++)
        bitset_add(holes->free, queue[i]);
}

/* Past the second vertex the path is known to lead to a hole. If there is then just one way on,
 * that is it: so a long cycle costs one search, not one for each vertex. */
static void push_vertex(Holes *holes, uint32_t vertex) {
    uint32_t first = top_level(holes)->end;
    uint32_t closed = take_neighbours(holes, vertex, holes->closing, holes->taken, first);
    uint32_t end = take_neighbours(holes, vertex, holes->free, holes->taken, closed);
    holes->path[holes->depth] = vertex;
    holes->levels[holes->depth++] = (HoleLevel){first, first, end};
    if (holes->depth > 2 && end - first == 1)
        return;
    for (uint32_t i = closed; i < end; i++)
        bitset_add(holes->doubtful, holes->taken[i]);
    if (end > closed)
        search_ways_back(holes, end - closed);
}

static void push_root(Holes *holes) {
    uint32_t root = holes->path[0] = holes->next_root++;
    bitset_remove(holes->free, root);
    uint32_t end = take_neighbours(holes, root, holes->free, holes->taken, 0);
    for (uint32_t i = 0; i < end; i++) {
        bitset_add(holes->closers, holes->taken[i]);
        bitset_add(holes->closing, holes->taken[i]);
    }
    holes->levels[holes->depth++] = (HoleLevel){0, 0, end};
}

static void pop_vertex(Holes *holes) {
    const HoleLevel *level = &holes->levels[--holes->depth];
    for (uint32_t i = level->first; i < level->end; i++) {
        uint32_t vertex = holes->taken[i];
        if (!holes->depth)
            bitset_remove(holes->closers, vertex);
        bitset_add(bitset_has(holes->closers, vertex) ? holes->closing : holes->free, vertex);
        bitset_remove(holes->doubtful, vertex);
    }
}

/* Tries the next neighbour of the path's last vertex. True if that closes a hole. */
static bool step(Holes *holes) {
    uint32_t vertex = holes->taken[top_level(holes)->next++];
    if (holes->depth == 1) {
        bitset_remove(holes->closing, vertex); /* for good: each hole is wanted in one direction */
    } else if (bitset_has(holes->closers, vertex)) {
        holes->path[holes->depth] = vertex;
        holes->length = holes->depth + 1;
        return holes->length >= holes->least_length;
    }
    if (!bitset_has(holes->doubtful, vertex))
        push_vertex(holes, vertex);
    return false;
}

bool holes_next(Holes *holes) {
    while (context_work(holes->context, 10) && context_ok(holes->context)) {
        if (!holes->depth && holes->next_root == bit_rows_count(holes->graph))
            break;
        if (!holes->depth)
            push_root(holes);
        else if (top_level(holes)->next == top_level(holes)->end)
            pop_vertex(holes);
        else if (step(holes))
            return true;
    }
    return false;
}
