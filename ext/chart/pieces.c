#include "chart/pieces.h"

#include "base/reals.h"

/* A leg that takes no time is taken to have done the part `if_instant` of its run. */
static Point point_at(const Axis *axis, const Stroke *stroke, int64_t time, double if_instant) {
    const Motion *motion = &stroke->leg->motion;
    double part = stroke->arr == stroke->dep
                      ? if_instant
                      : (double)(time - stroke->dep) / (double)(stroke->arr - stroke->dep);
    return (Point){axis_x(axis, time),
                   (double)motion->from + part * (double)(motion->to - motion->from)};
}

Pieces pieces_of(const Diagram *diagram, const Axis *axis, const Stroke *stroke) {
    const ChartLine *line = diagram_line(diagram, stroke->leg);
    Segment whole = {point_at(axis, stroke, greatest(stroke->dep, diagram->window.from), 0),
                     point_at(axis, stroke, least(stroke->arr, diagram->window.to), 1)};
    return (Pieces){diagram, whole, way_step_at(&diagram->steps, line, whole.from.y),
                    .last = way_step_at(&diagram->steps, line, whole.to.y)};
}

/* The point of the step that is nearest to an end of the whole. */
static Point within_step(const Pieces *pieces, const WayStep *step, Point end) {
    Segment whole = pieces->whole;
    double position = greater(step->from, lesser(end.y, step->to));
    if (position != end.y && whole.to.y != whole.from.y)
        end.x = whole.from.x + (whole.to.x - whole.from.x) * (position - whole.from.y) /
                                   (whole.to.y - whole.from.y);
    return (Point){end.x, way_y(&pieces->diagram->lines, step, position)};
}

bool pieces_next(Pieces *pieces) {
    const WayStep *step = pieces->next;
    if (!step)
        return false;
    pieces->piece = (Segment){within_step(pieces, step, pieces->whole.from),
                              within_step(pieces, step, pieces->whole.to)};
    pieces->next = step == pieces->last ? NULL : step < pieces->last ? step + 1 : step - 1;
    return true;
}
