#include "chart/bands.h"

#include <inttypes.h>

#include "base/text.h"
#include "conflict/occupancy/cliques.h"

enum { MAX_NAMED_MEMBERS = 12 };

static const char *describe(const Board *board, Cliques *cliques, Band band) {
    const Timeline *timeline = &cliques->timeline;
    const Indices *members = cliques_members(cliques);
    Text tooltip = {.pool = board->pool};
    Label times = window_show_times(board->window, band.start, band.end);
    text_add_string(&tooltip, label_print("clique %" PRId64 ": %s", band.number, times.text).text);
    for (size_t i = 0; members && i < members->count && i < MAX_NAMED_MEMBERS; i++) {
        uint32_t path = span_hold(timeline, &timeline->spans.at[members->at[i]])->path;
        text_add_item(&tooltip, "\n", label_of_path(board->holds.roster, path).text);
    }
    if (members && members->count > MAX_NAMED_MEMBERS)
        text_add_string(&tooltip,
                        label_print("\nand %zu more", members->count - MAX_NAMED_MEMBERS).text);
    return text_string(&tooltip);
}

static bool add_runs(Board *board, Cliques *cliques) {
    Clique clique = cliques_current(cliques);
    Hold common = {.start = clique.start, .end = clique.end};
    Runs runs = window_runs(board->window, common.start, hold_last(&board->holds, &common));
    if (runs.count > (int64_t)(MAX_BANDS - board->bands.count))
        return board_refuse(board, MAX_BANDS, "cliques");
    for (int64_t i = 0; i < runs.count; i++) {
        int64_t shift = runs.shift + i * board->window->period;
        Band band = {common.start + shift, common.end + shift, cliques->number, NULL};
        band.tooltip = describe(board, cliques, band);
        if (!context_work(board->pool->context, 3000) || !context_ok(board->pool->context) ||
            !array_push(board->pool, &board->bands, band))
            return false;
    }
    return true;
}

bool bands_add(Board *board, const Holds *holds, uint32_t resource) {
    Context *context = board->pool->context;
    Cliques cliques = {0};
    bool ok = cliques_start(&cliques, board->pool, holds, resource, false);
    while (ok && cliques_next(&cliques))
        ok = add_runs(board, &cliques);
    cliques_release(&cliques);
    return context_ok(context) &&
           sort_by_key(context, board->bands.at, board->bands.count, sizeof(Band));
}
