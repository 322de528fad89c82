/* A rolling horizon: a window slides over the plan, and moves within it are judged only by the
 * costs that trains have accrued by its end.
 *
 * The whole cost is a poor judge of an early change, since the later orders were made for the old
 * times. Here those orders stay as they are, which keeps the plan valid, until the window reaches
 * them. Moves are hottest at its end, so each part of the day cools as the window moves on. */
#ifndef RAIL_DISPATCH_HEURISTIC_ROLLING_HORIZON_H
#define RAIL_DISPATCH_HEURISTIC_ROLLING_HORIZON_H

#include "dispatch/heuristic/moves.h"

typedef struct {
    RouteMover *mover;
    int64_t end, width; /* of the window, in moments */
    double heat;
    double moves_left; /* before it moves on */
    double *accrued;   /* by train: its cost by the window's end */
    List running;      /* the trains that are on their way in the window */
    List touched;      /* those that the last move has changed */
    bool *is_touched;  /* by train */
} PlanHorizon;

bool horizon_create(PlanHorizon *horizon, Pool *pool, RouteMover *mover);

/* For a network that holds a plan: puts a window of some width somewhere in it. */
void horizon_begin(PlanHorizon *horizon);

/* Tries a move, or moves the window on. False once that has passed the plan. The network holds a
 * valid plan after each step, though on the way it may cost much more. */
bool horizon_step(PlanHorizon *horizon);

#endif
