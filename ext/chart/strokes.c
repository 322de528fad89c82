#include "chart/strokes.h"

#include "base/reals.h"
#include "chart/marks.h"

enum { MAX_TAG_WIDTH = 160 };

/* A stroke on the page: the part that is in the window, in a straight piece for each step of its
 * line's way, in the order of time. */
typedef struct {
    const Diagram *diagram;
    Segment whole; /* with positions on the line for y */
    const WayStep *next, *last;
    Segment piece;
} Pieces;

/* A run that takes no time is taken to have done the part `if_instant` of its way. */
static Point point_at(const Axis *axis, Motion run, int64_t time, double if_instant) {
    double part =
        run.arr == run.dep ? if_instant : (double)(time - run.dep) / (double)(run.arr - run.dep);
    return (Point){axis_x(axis, time), (double)run.from + part * (double)(run.to - run.from)};
}

static Segment part_in_window(const ChartWindow *window, const Axis *axis, Motion run) {
    return (Segment){point_at(axis, run, greatest(run.dep, window->from), 0),
                     point_at(axis, run, least(run.arr, window->to), 1)};
}

static Pieces pieces_on(const Diagram *diagram, const Axis *axis, const ChartLine *line,
                        Motion run) {
    Segment whole = part_in_window(&diagram->window, axis, run);
    return (Pieces){diagram, whole, way_step_at(&diagram->steps, line, whole.from.y),
                    .last = way_step_at(&diagram->steps, line, whole.to.y)};
}

static Pieces pieces_of(const Diagram *diagram, const Axis *axis, const Stroke *stroke) {
    const Motion *motion = &stroke->leg->motion;
    return pieces_on(diagram, axis, diagram_line(diagram, stroke->leg),
                     (Motion){stroke->dep, stroke->arr, motion->from, motion->to});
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

static bool pieces_next(Pieces *pieces) {
    for (const WayStep *step; (step = pieces->next) != NULL;) {
        pieces->next = step == pieces->last ? NULL : step < pieces->last ? step + 1 : step - 1;
        if (pieces->diagram->lines.at[step->line].is_shown) {
            pieces->piece = (Segment){within_step(pieces, step, pieces->whole.from),
                                      within_step(pieces, step, pieces->whole.to)};
            return true;
        }
    }
    return false;
}

#define SOLID "none"
enum { DASH_COUNT = 4 };

/* Values of stroke-dasharray. */
static const char *const DASHES[DASH_COUNT] = {SOLID, "7 3", "2 3", "10 3 2 3"};

static bool have_few_names(const Threads *threads) {
    for (uint32_t track = 0; track < threads->track_count; track++)
        if (threads->tracks[track].name >= DASH_COUNT)
            return false;
    return true;
}

static bool begins_line(const Threads *threads, uint32_t track) {
    const LineTrack *own = &threads->tracks[track];
    return !track || own[-1].lower_station != own->lower_station ||
           own[-1].upper_station != own->upper_station;
}

bool dashes_deal(Dashes *dashes, Pool *pool, const Threads *threads) {
    uint32_t lanes = 2 * threads->track_count, used[2] = {0, 0};
    *dashes = (Dashes){have_few_names(threads), false, pool_zeroed(pool, lanes, 1)};
    for (uint32_t lane = 0; dashes->of_lane && lane < lanes; lane++) {
        if (begins_line(threads, lane / 2))
            used[lane % 2] = 0;
        if (threads->first_leg[lane] == threads->first_leg[lane + 1])
            continue;
        uint32_t turn = dashes->go_by_name ? threads->tracks[lane / 2].name : used[lane % 2]++;
        dashes->of_lane[lane] = (uint8_t)(turn % DASH_COUNT);
        dashes->are_used |= turn > 0;
    }
    return dashes->of_lane && context_work(pool->context, 5 * (uint64_t)lanes);
}

static Label line_style(const char *colour, const char *dashes) {
    return label_print("stroke='%s' stroke-width='2' stroke-dasharray='%s'", colour, dashes);
}

static const char *colour_of(const Diagram *diagram, const Leg *leg) {
    return palette_colour(&diagram->palette, diagram->threads->roster->train_of[leg->path]).dark;
}

/* "A to B, track 1" */
static Label show_way(const Threads *threads, const Leg *leg) {
    const LineTrack *track = &threads->tracks[leg_track(leg)];
    Label lower = label_of(ids_value(threads->stations, track->lower_station));
    Label upper = label_of(ids_value(threads->stations, track->upper_station));
    Label way = leg_is_backward(leg) ? label_print("%s to %s", upper.text, lower.text)
                                     : label_print("%s to %s", lower.text, upper.text);
    if (track->name == NONE)
        return way;
    return label_print("%s, track %s", way.text,
                       label_of(ids_value(threads->track_names, track->name)).text);
}

static bool draw_run(const Diagram *diagram, Page *page, Tags *tags, const Stroke *stroke,
                     const char *dashes) {
    const Threads *threads = diagram->threads;
    const Leg *leg = stroke->leg;
    Label style = label_print("class='run' %s", line_style(colour_of(diagram, leg), dashes).text);
    Label tooltip = label_print("%s\n%s\n%s", label_of_path(threads->roster, leg->path).text,
                                show_way(threads, leg).text,
                                window_show_times(&diagram->window, stroke->dep, stroke->arr).text);
    for (Pieces pieces = pieces_of(diagram, &page->axis, stroke); pieces_next(&pieces);) {
        svg_line(&page->svg, pieces.piece.from, pieces.piece.to, style.text, tooltip.text);
        if (!tags_avoid_line(tags, pieces.piece) || !context_work(diagram->pool->context, 4000))
            return false;
    }
    return true;
}

#define BASELINE_STYLE "stroke='" BASELINE_COLOUR "' stroke-dasharray='2 2'"

static bool refuse_baseline(const Diagram *diagram) {
    return window_refuse(&diagram->window, diagram->pool->context, MAX_STROKES,
                         "runs of the baseline", "give a baseline with fewer trains");
}

static bool draw_baseline_piece(const Diagram *diagram, Page *page, Segment piece,
                                const char *tooltip, size_t *room) {
    if (!(*room)--)
        return refuse_baseline(diagram);
    svg_line(&page->svg, piece.from, piece.to, "class='baseline' " BASELINE_STYLE, tooltip);
    return true;
}

/* Where no train of the chart runs from the one station to the other, as when an express has been
 * given a stop, the run goes straight down the corridor. */
static bool draw_baseline_run(const Diagram *diagram, Page *page, const BaselineItem *item,
                              int64_t shift, size_t *room) {
    const ChartLine *line = diagram_line_between(diagram, item->place, item->upper_station);
    Motion run = {item->start + shift, item->end + shift, 0, 1};
    Label tooltip = label_print("%s, in the baseline\n%s", label_of(item->train).text,
                                window_show_times(&diagram->window, run.dep, run.arr).text);
    if (!line) {
        double ends[2];
        if (!diagram_heights_of(diagram, (uint32_t[]){item->place, item->upper_station}, ends))
            return true;
        Segment piece = part_in_window(&diagram->window, &page->axis, run);
        double from = ends[0] + item->from * (ends[1] - ends[0]);
        double way = (item->to - item->from) * (ends[1] - ends[0]);
        piece.from.y = from + piece.from.y * way;
        piece.to.y = from + piece.to.y * way;
        return draw_baseline_piece(diagram, page, piece, tooltip.text, room);
    }
    run.from = (int64_t)(item->from * (double)line->length);
    run.to = (int64_t)(item->to * (double)line->length);
    for (Pieces pieces = pieces_on(diagram, &page->axis, line, run); pieces_next(&pieces);)
        if (!draw_baseline_piece(diagram, page, pieces.piece, tooltip.text, room))
            return false;
    return true;
}

static bool draw_baseline_runs(const Diagram *diagram, Page *page, const BaselineItem *item,
                               size_t *room) {
    Runs runs = window_runs(&diagram->window, item->start, item->end);
    if (runs.count > MAX_STROKES)
        return refuse_baseline(diagram);
    for (int64_t i = 0; i < runs.count; i++)
        if (!draw_baseline_run(diagram, page, item, runs.shift + i * diagram->window.period,
                               room) ||
            !context_work(diagram->pool->context, 4000 + diagram->line_order.count))
            return false;
    return context_work(diagram->pool->context, 50);
}

static bool draw_baseline(const Diagram *diagram, Page *page) {
    const Baseline *baseline = &diagram->options->baseline;
    for (size_t i = 0, room = MAX_STROKES; i < baseline->count; i++)
        if (!draw_baseline_runs(diagram, page, &baseline->at[i], &room))
            return false;
    return true;
}

/* Below 0 where the line is not shown. */
static double y_on_line(const Diagram *diagram, const Leg *leg, double position) {
    const WayStep *step = way_step_at(&diagram->steps, diagram_line(diagram, leg), position);
    return diagram->lines.at[step->line].is_shown ? way_y(&diagram->lines, step, position) : -1;
}

static bool are_one_run(const Stroke *a, const Stroke *b) {
    return a->leg->path == b->leg->path && a->run == b->run;
}

/* Joins two legs of a path, if the second begins where the first ends. */
static void draw_stop(const Diagram *diagram, Page *page, const Stroke *before,
                      const Stroke *after) {
    if (!are_one_run(before, after) || before->arr >= after->dep)
        return;
    Point from = {axis_x(&page->axis, before->arr),
                  y_on_line(diagram, before->leg, (double)before->leg->motion.to)};
    Point to = {axis_x(&page->axis, after->dep),
                y_on_line(diagram, after->leg, (double)after->leg->motion.from)};
    Label tooltip = label_print("%s\nstands\n%s",
                                label_of_path(diagram->threads->roster, after->leg->path).text,
                                window_show_times(&diagram->window, before->arr, after->dep).text);
    Label style = line_style(colour_of(diagram, after->leg), SOLID);
    if (from.y >= 0 && greater(from.y - to.y, to.y - from.y) < 0.01)
        svg_line(&page->svg, from, to, label_print("class='stop' %s", style.text).text,
                 tooltip.text);
}

static Label describe_conflict(const Threads *threads, const ThreadPair *pair) {
    Shown buffer;
    Label time = label_of(fraction_to_value(&threads->scale, pair->approach.time, &buffer));
    Label gap = label_of(fraction_to_value(&threads->ruler, pair->approach.gap, &buffer));
    return label_print("%s and %s\n%s\n%s, gap %s",
                       label_of_path(threads->roster, pair->a->path).text,
                       label_of_path(threads->roster, pair->b->path).text,
                       show_way(threads, pair->a).text, time.text, gap.text);
}

/* A ring halfway between the two trains, and a bar from one to the other. */
static void draw_conflict(const Diagram *diagram, Page *page, LabelGrid *grid,
                          const DiagramConflict *conflict) {
    double middle = (conflict->position_a + conflict->position_b) / 2;
    const WayStep *step =
        way_step_at(&diagram->steps, diagram_line(diagram, conflict->pair.a), middle);
    Ratio time = conflict->pair.approach.time;
    double x = axis_x(&page->axis, time.whole) + (double)time.rest / (double)time.per *
                                                     page->axis.width /
                                                     window_length(&diagram->window);
    Point a = {x, way_y(&diagram->lines, step, conflict->position_a)};
    Point b = {x, way_y(&diagram->lines, step, conflict->position_b)};
    Point centre = {x, way_y(&diagram->lines, step, middle)};
    if (conflict->pair.approach.gap.whole || conflict->pair.approach.gap.rest)
        svg_line(&page->svg, a, b, "stroke='" CONFLICT_COLOUR "' stroke-width='2'", NULL);
    ring_draw(page, grid, centre, describe_conflict(diagram->threads, &conflict->pair).text);
}

/* Names one run of a path: where no line is in the way, or else wherever there is room. */
static bool name_run(const Diagram *diagram, Tags *tags, const Page *page, size_t first,
                     size_t end) {
    const Leg *leg = diagram->strokes.at[first].leg;
    Label name = label_fit(label_of_path(diagram->threads->roster, leg->path).text, MAX_TAG_WIDTH);
    NameTag tag = {name.text, colour_of(diagram, leg), .may_cross = false};
    for (int round = 0; round < 2 && !tag.is_placed; round++, tag.may_cross = true) {
        for (size_t i = first; i < end; i++) {
            Pieces pieces = pieces_of(diagram, &page->axis, &diagram->strokes.at[i]);
            while (pieces_next(&pieces)) {
                tags_try(tags, &tag, pieces.piece);
                if (!context_work(diagram->pool->context, 5000))
                    return false;
            }
        }
    }
    return true;
}

static bool name_runs(const Diagram *diagram, Tags *tags, const Page *page) {
    const Stroke *strokes = diagram->strokes.at;
    for (size_t first = 0, end; first < diagram->strokes.count; first = end) {
        for (end = first + 1;
             end < diagram->strokes.count && are_one_run(&strokes[first], &strokes[end]);)
            end++;
        if (!name_run(diagram, tags, page, first, end))
            return false;
    }
    return true;
}

/* What lies between the corridors is not for names: the heading and the axes are there. */
static void keep_tags_in_corridors(const Diagram *diagram, LabelGrid *taken) {
    Box between = taken->area;
    for (size_t i = 0; i < diagram->line_order.count; i++) {
        const ChartLine *line = &diagram->lines.at[diagram->line_order.at[i]];
        between.bottom = line->top - CORRIDOR_PADDING;
        if (line->begins_corridor)
            label_grid_take(taken, between);
        between.top = line->top + line->height + CORRIDOR_PADDING;
    }
    between.bottom = taken->area.bottom;
    label_grid_take(taken, between);
}

bool strokes_draw(const Diagram *diagram, const Dashes *dashes, Page *page) {
    Context *context = diagram->pool->context;
    const Stroke *strokes = diagram->strokes.at;
    Tags tags;
    if (!tags_start(&tags, &page->svg,
                    (Box){page->axis.left, 0, page->axis.left + page->axis.width, page->y}))
        return false;
    keep_tags_in_corridors(diagram, &tags.taken);
    if (!marks_draw_closures(diagram, page) || !draw_baseline(diagram, page))
        return false;
    for (size_t i = 0; i < diagram->strokes.count; i++) {
        if (i)
            draw_stop(diagram, page, &strokes[i - 1], &strokes[i]);
        if (!draw_run(diagram, page, &tags, &strokes[i],
                      DASHES[dashes->of_lane[strokes[i].leg->lane]]))
            return false;
    }
    for (size_t i = 0; i < diagram->conflicts.count; i++) {
        draw_conflict(diagram, page, &tags.taken, &diagram->conflicts.at[i]);
        if (!context_work(context, 4000))
            return false;
    }
    return marks_draw_conflicts(diagram, page, &tags.taken) && name_runs(diagram, &tags, page);
}

static void add_line_key(Page *page, const char *meaning, const char *colour, const char *dashes) {
    Box box = page_key(page, meaning);
    double y = (box.top + box.bottom) / 2;
    svg_line(&page->svg, (Point){box.left, y}, (Point){box.right, y},
             line_style(colour, dashes).text, NULL);
}

static void add_track_keys(const Threads *threads, const Dashes *dashes, Page *page) {
    uint32_t names = dashes->go_by_name ? ids_count(threads->track_names) : 0;
    for (uint32_t name = 0; names > 1 && name < names; name++) {
        Label track = label_of(ids_value(threads->track_names, name));
        add_line_key(page, label_print("track %s", track.text).text, "#1b1f24", DASHES[name]);
    }
    if (!dashes->go_by_name && dashes->are_used)
        add_line_key(page, "a further track in one direction", "#1b1f24", DASHES[1]);
}

void strokes_draw_legend(const Diagram *diagram, const Dashes *dashes, Page *page) {
    const Palette *palette = &diagram->palette;
    for (size_t i = 0; i < palette_key_count(palette); i++)
        add_line_key(page, palette_meaning(palette, palette->keys.at[i], "run").text,
                     palette_colour(palette, palette->keys.at[i]).dark, SOLID);
    add_track_keys(diagram->threads, dashes, page);
    if (diagram->options->baseline.count)
        add_line_key(page, "baseline", BASELINE_COLOUR, "2 2");
    marks_draw_legend(diagram, page);
    Box box = page_key(page, "conflict, where first closest");
    svg_circle(&page->svg, (Point){box.right - RING_RADIUS, (box.top + box.bottom) / 2},
               RING_RADIUS, RING_STYLE, NULL);
    page_end_legend(page);
}
