/* The rules of a plan, checked from their definitions. This shares no code with the engine. */
#ifndef RAIL_EVENTS_VERIFY_H
#define RAIL_EVENTS_VERIFY_H

#include "dispatch/plan.h"
#include "search/verdict.h"

/* What `other` and `limit` of a Breach are follows each. */
typedef enum {
    BREACH_NO_EVENTS,     /* of a train, which has no operation and no time */
    BREACH_REPEATED,      /* the first start */
    BREACH_BACK_IN_TIME,  /* the event before it, and its time */
    BREACH_NO_ENTRY,      /* the train begins where no route does */
    BREACH_NO_SUCCESSOR,  /* the operation before it */
    BREACH_NO_EXIT,       /* the train ends where no route does */
    BREACH_EARLIEST,      /* that time */
    BREACH_LATEST,        /* that time */
    BREACH_MIN_DURATION,  /* the operation after it, and its start */
    BREACH_PRECEDENCE,    /* its first operation, and the first start that it allows */
    BREACH_HELD,          /* the holder, and its end */
    BREACH_NOT_RELEASED,  /* the last holder, and the end of its release */
    BREACH_HEADWAY_START, /* the one ahead, and the first start that it allows */
    BREACH_HEADWAY_END    /* the one ahead, and the first end that it allows */
} BreachKind;

/* A rule that the start of an operation breaks. What it does not have is NONE, or NEVER. */
typedef struct {
    BreachKind kind;
    uint32_t train, operation, other, resource;
    int64_t time, limit;
} Breach;

/* Walks through the events by time. O(n log n) for n events and uses, plus the breaches, plus the
 * pairs of trains that follow each other on one line at one time. */
typedef struct PlanVerifier PlanVerifier;

/* The events may be any, in the order that they claim to have. NULL on failure. */
PlanVerifier *verifier_create(Pool *pool, const JobShop *shop, const Event *events, uint32_t count);

/* Valid until the next call. NULL at the end, or on failure. */
const Breach *verifier_next(PlanVerifier *verifier);

/* Fails, as an internal fault, unless the plan breaks no rule and costs what it says. */
bool verify_dispatch_plan(const Plan *plan, const JobShop *shop, Context *context);

/* For events that are sorted by time and operation: puts those of each instant in an order in which
 * every resource is freed before it is taken. No if some instant has none, and then the order is
 * one in which few trains take what is held. The question is NP-hard, so for an instant where many
 * trains pass through operations of no length the search may give up. `open_at` is the first such
 * time, or NEVER. A use with a direction counts as one without. */
Verdict order_instants(Event *events, uint32_t count, const JobShop *shop, Context *context,
                       int64_t *open_at);

#endif
