/* What all the searches of one call share, through their contexts: the options, the counters, and
 * how far they have got. A context without any has the default options, and is not watched. */
#ifndef RAIL_SEARCH_PROGRESS_H
#define RAIL_SEARCH_PROGRESS_H

#include "search/options.h"
#include "search/statistics.h"

typedef struct SearchState {
    SearchOptions options;
    Statistics statistics;
    const char *function;   /* that is searching, or NULL */
    Value objective, bound; /* numbers as the result will show them, or NULL while unknown */
} SearchState;

static inline int32_t search_option(const Context *context, SearchOption option) {
    return OPTION_TABLE[option].usual +
           (context->search ? context->search->options.change[option] : 0);
}

/* Too slow for an inner loop. */
static inline void search_count(const Context *context, Counter counter, uint64_t count) {
    if (context->search)
        atomic_fetch_add_explicit(&context->search->statistics.count[counter], (size_t)count,
                                  memory_order_relaxed);
}

/* Only on the host's own thread. The host passes it on when it next polls. */
static inline void progress_report(const Context *context, Value objective, Value bound) {
    if (context->search) {
        context->search->objective = objective;
        context->search->bound = bound;
    }
}

#endif
