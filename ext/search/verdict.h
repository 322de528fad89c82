/* The answer to a question that a limit can leave open. Yes and no are proofs. A function that
 * fails returns VERDICT_UNKNOWN, and context_ok() tells that from a limit. */
#ifndef RAIL_SEARCH_VERDICT_H
#define RAIL_SEARCH_VERDICT_H

typedef enum { VERDICT_UNKNOWN, VERDICT_YES, VERDICT_NO } Verdict;

#endif
