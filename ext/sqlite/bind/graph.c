/* graph_holes.
 *
 *     SELECT length, members FROM graph_holes('my_edges') WHERE min_length = 5; */
#include <inttypes.h>

#include "mis/holes.h"
#include "sqlite/bind/edges_input.h"
#include "value/json.h"

static const Parameter ARG_MIN_LENGTH = {"min_length", PARAMETER_INTEGER, "5",
                                         .sign = SIGN_NOT_NEGATIVE};
static const Parameter ARG_MAX_LENGTH = {"max_length", PARAMETER_INTEGER, "8",
                                         .sign = SIGN_NOT_NEGATIVE};
static const Parameter ARG_ANTI = {"anti", PARAMETER_FLAG, .example = "1"};

typedef struct {
    const Ids *vertices;
    BitRows neighbours;
    int64_t min_length, max_length;
} HoleInput;

static const void *load(Call *call) {
    Pool *pool = call_pool(call);
    int64_t min_length = call_integer(call, &ARG_MIN_LENGTH, 0),
            max_length = call_integer(call, &ARG_MAX_LENGTH, INT64_MAX);
    if (min_length > max_length) {
        context_fail(pool->context, FAULT_BAD_ARGUMENT,
                     "{min_length =} %" PRId64 " is above {max_length =} %" PRId64 "" HINT
                     "Swap them, or correct one",
                     min_length, max_length);
        return NULL;
    }
    HoleInput *input = pool_alloc(pool, 1, sizeof *input);
    const Edges *edges = input ? read_edges(call, NULL) : NULL;
    if (!edges)
        return NULL;
    *input = (HoleInput){edges->vertices, .min_length = min_length, .max_length = max_length};
    return holes_neighbours(&input->neighbours, pool, edges, call_integer(call, &ARG_ANTI, 0) != 0)
               ? input
               : NULL;
}

static bool start(Scan *scan) {
    const HoleInput *input = scan->input;
    return holes_start(scan->state, scan->pool, &input->neighbours, (uint64_t)input->min_length,
                       (uint64_t)input->max_length);
}

static bool next(Scan *scan) {
    return holes_next(scan->state);
}

static Value members_cell(Scan *scan, const Holes *holes) {
    json_open(&scan->text, '[');
    for (uint32_t i = 0; i < holes->length; i++)
        json_value(&scan->text,
                   ids_value(((const HoleInput *)scan->input)->vertices, holes->path[i]));
    json_close(&scan->text, ']');
    return json_result(&scan->text);
}

enum { HOLE_NUMBER, HOLE_LENGTH, HOLE_MEMBERS };

static Value cell(Scan *scan, int column) {
    const Holes *holes = scan->state;
    if (column == HOLE_MEMBERS)
        return members_cell(scan, holes);
    return value_integer(column == HOLE_NUMBER ? (int64_t)scan->index + 1 : holes->length);
}

const Function GRAPH_HOLES = {
    .name = "graph_holes",
    .parameters = {&ARG_SOURCE, &ARG_MIN_LENGTH, &ARG_MAX_LENGTH, &ARG_ANTI, &ARG_MAX_ROWS},
    .columns =
        {
            [HOLE_NUMBER] = {"hole", COLUMN_KEY},
            [HOLE_LENGTH] = {"length", COLUMN_INTEGER},
            [HOLE_MEMBERS] = {"members", COLUMN_TEXT},
        },
    .load = load,
    .state_size = sizeof(Holes),
    .start = start,
    .next = next,
    .cell = cell,
    .max_rows = MAX_LISTED_ROWS,
};
