// The time-distance chart: a line for each train, with closures, conflicts and waits.

const FEW_TRAINS = 120; // more get lines of one pixel, which a browser draws far more quickly
const MOST_NAMED_TRAINS = 220;
const PIXELS_FOR_MINUTES = 13; // for each minute, from which every stop has its minute written

/** The unbroken stretches of these calls on a corridor, each a list of calls with their `at`. */
function stretchesOf(corridor, calls) {
  const stretches = [];
  let reached;
  for (let index = 1; index < calls.length; index++) {
    const rows = rowsBetween(corridor, calls[index - 1].place, calls[index].place);
    if (rows && rows[0] !== reached) stretches.push([{ call: calls[index - 1], at: rows[0].at }]);
    if (rows) stretches.at(-1).push({ call: calls[index], at: rows[1].at });
    reached = rows?.[1];
  }
  return stretches;
}

const linesOn = memoised((corridor) =>
  trainsOn(corridor).flatMap((train) => {
    const revised =
      train.change && !train.change.cancelled ? stretchesOf(corridor, train.change.calls) : [];
    return stretchesOf(corridor, train.calls).map((planned, index) => ({
      train,
      planned,
      revised: revised[index],
    }));
  }),
);

/** When a train is at the two ends of a section, on its run that is nearest to a time. */
function runNear(train, { place, to, time }) {
  const ends = train.calls.filter((call) => call.place === place || call.place === to);
  const runs = ends
    .slice(1)
    .map((call, index) => [ends[index], call])
    .filter(([from, next]) => from.place !== next.place);
  const shiftOf = ([first]) =>
    train.every ? Math.floor((time - first.departure) / train.every + 1e-9) * train.every : 0;
  const run = best(runs, (each) => -Math.abs(each[0].departure + shiftOf(each) - time));
  const times = run && [run[0].departure + shiftOf(run), run[1].arrival + shiftOf(run)];
  return run?.[0].place === place ? times : times?.reverse();
}

/** Where a conflict is drawn: where the lines cross, or else at the end where they are closest. */
const spotOf = memoised((conflict) => {
  const runs = conflict.to
    ? conflict.involved.map((train) => runNear(train, conflict)).filter(Boolean)
    : [];
  if (!runs.length) return { time: conflict.time, share: 0, runs };
  const [a, b] = runs;
  const [first, last] = b ? [b[0] - a[0], b[1] - a[1]] : [1, -1];
  const share = first * last < 0 ? first / (first - last) : +(Math.abs(last) < Math.abs(first));
  return {
    time: total(runs, (run) => run[0] + (run[1] - run[0]) * share) / runs.length,
    share,
    runs,
  };
});

/** Whether b lies on the way from a to c, to within a fifth of a pixel. */
function isStraight(a, b, c) {
  const [dx, dy] = [c.x - a.x, c.y - a.y];
  const offset = (b.x - a.x) * dy - (b.y - a.y) * dx;
  return offset ** 2 <= 0.04 * (dx * dx + dy * dy) && (b.y - a.y) * (c.y - b.y) >= 0;
}

class TimeDistance {
  constructor(plot) {
    this.plot = plot;
    this.y = beginAlongCorridor(plot);
    this.stressOf = emphasis();
    this.drawn = [];
  }

  draw() {
    const { plot } = this;
    for (const closure of closures) this.drawClosure(closure);
    for (const line of linesOn(state.corridor)) {
      const [start, end] = [
        line.planned[0].call.arrival,
        (line.revised ?? line.planned).at(-1).call.departure,
      ];
      for (const shift of shiftsInto(state, start, end, line.train.every))
        this.drawLine(line, shift);
    }
    for (const conflict of Plot.marked(conflictsOn(state.corridor))) this.drawConflict(conflict);
    if (state.version !== "planned")
      for (const loss of lossesBehind(state.train)) this.drawWait(loss);
    plot.nameClosures();
    this.writeLabels();
    plot.finish();
    plot.element.classList.toggle("sparse", this.drawn.length < FEW_TRAINS);
    if (!this.drawn.length) plot.note("No train runs here at this time");
  }

  /** An arrival and a departure for each call. */
  corners(stretch, shift) {
    const corners = [];
    for (const { call, at } of stretch) {
      const y = this.y(at);
      corners.push(
        { x: this.plot.x(call.arrival + shift), y, call },
        { x: this.plot.x(call.departure + shift), y, call },
      );
    }
    return corners;
  }

  /** The path through the corners, without those that are out of sight or too slight to see. */
  trace(corners, target) {
    let [d, from] = ["", null];
    for (let index = 1; index < corners.length; index++) {
      const [corner, next] = [corners[index], corners[index + 1]];
      if (corner.x < this.plot.left) continue;
      from ??= corners[index - 1];
      d ||= `M${point(from.x, from.y)}`;
      const isLast = !next || corner.x > this.plot.right;
      if (!isLast && isStraight(from, corner, next)) continue;
      d += `L${point(corner.x, corner.y)}`;
      this.plot.segment(from.x, from.y, corner.x, corner.y, target);
      from = corner;
      if (isLast) break;
    }
    return d;
  }

  drawLine({ train, planned, revised }, shift) {
    const isChanged = train.change && state.version !== "planned";
    if (isChanged && !revised && state.version === "new") return;
    const stretch = isChanged && revised ? revised : planned;
    const stress = this.stressOf(train);
    const style = classes(colourOf(train, stress, +(planned[0].at > planned.at(-1).at)), stress);
    const nearest = (time) =>
      best(stretch, ({ call }) => -Math.abs(call.departure + shift - time)).call;
    const target = trainTarget(train, (time) => callText(nearest(time), shift));
    const corners = this.corners(stretch, shift);
    const draw = (kind, d) => this.plot.shape(layerOf(stress), `${kind} ${style}`, d);
    if (stretch === revised && state.version === "both") {
      const before = this.corners(planned, shift);
      const outline = [...before, ...[...corners].reverse()].map(({ x, y }) => point(x, y));
      this.plot.path("areas", classes("delay", style), `M${outline.join("L")}Z`);
      draw("run planned", this.trace(before, target));
    }
    if (stretch === revised) draw("other-track", this.runsOnOtherTracks(corners));
    draw(
      classes("run", isChanged && (revised ? "changed" : "planned")),
      this.trace(corners, target),
    );
    this.drawn.push({
      train,
      corners,
      stress,
      shift,
      isChanged,
      style: classes(style, isChanged && "changed"),
    });
  }

  runsOnOtherTracks(corners) {
    const leaves = (corner, index) =>
      index % 2 && corners[index + 1] && takesOther(corner.call, "track");
    return corners
      .map((a, index) =>
        leaves(a, index)
          ? `M${point(a.x, a.y)}L${point(corners[index + 1].x, corners[index + 1].y)}`
          : "",
      )
      .join("");
  }

  /** One of a single platform is left to the platform chart. */
  drawClosure(closure) {
    const rows = rowsBetween(state.corridor, closure.place, closure.to ?? closure.place);
    if (!rows || (!closure.to && closure.track !== null)) return;
    const [y1, y2] = rows.map((row) => this.y(row.at)).sort((a, b) => a - b);
    const more = Math.max(0, 8 - (y2 - y1)) / 2;
    this.plot.closure(closure, y1 - more, y2 + more);
  }

  drawConflict(conflict) {
    const { plot } = this;
    const [y1, y2] = rowsBetween(state.corridor, conflict.place, conflict.to ?? conflict.place).map(
      (row) => this.y(row.at),
    );
    const { time, share, runs } = spotOf(conflict);
    for (const shift of shiftsInto(state, time, time, conflict.every)) {
      plot.conflict(conflict, plot.x(time + shift), y1 + (y2 - y1) * share);
      if (conflict !== state.conflict) continue;
      for (const [from, to] of runs)
        plot.path(
          "areas",
          "glow",
          `M${point(plot.x(from + shift), y1)}L${point(plot.x(to + shift), y2)}`,
        );
    }
  }

  drawWait({ call, text }) {
    for (const row of state.corridor.rowsOf.get(call.place) ?? []) {
      const [x, y] = [this.plot.x(call.departure), this.y(row.at)];
      this.plot.layers.marks.append(svg("circle", { class: "wait", cx: x, cy: y, r: 4 }));
      this.plot.box(x, y, x, y, { ...trainTarget(call.train, () => text), bias: 6 });
    }
  }

  writeLabels() {
    const rank = ({ stress, isChanged }) =>
      stress === "picked" ? 3 : stress === "awaited" ? 2 : +!!isChanged;
    const isCrowded = this.drawn.length > (MOST_NAMED_TRAINS * state.width) / 1000;
    const lines = this.drawn
      .filter((line) => rank(line) || !isCrowded)
      .sort((a, b) => rank(b) - rank(a));
    for (const line of lines.slice(0, MOST_NAMED_TRAINS * 2)) this.writeName(line);
    if (!isClock) return;
    const isClose = this.plot.scale * 60 >= PIXELS_FOR_MINUTES && this.drawn.length < 60;
    for (const line of lines)
      if (line.stress === "picked" || (isClose && !line.stress)) this.writeMinutes(line);
  }

  /** Beside the line, at the first of some places where it is straight enough and there is room. */
  writeName({ train, corners, style, stress, isChanged }) {
    const { plot } = this;
    const { cancelled, delay } = (isChanged && train.change) || {};
    const text = classes(
      shortened(train.name, 130),
      cancelled && "cancelled",
      delay && delayText(delay),
    );
    const walk = walkAlong(corners, plot);
    const half = Math.min(textWidth(text) / 2, walk.length / 2);
    const shares =
      corners[0].y < corners.at(-1).y
        ? [0.2, 0.45, 0.7, 0.1, 0.33, 0.58, 0.85]
        : [0.3, 0.55, 0.15, 0.8, 0.42, 0.68, 0.9];
    if (walk.length < (isChanged || stress === "picked" ? 20 : textWidth(text) + 70)) return;
    shares.some((share) => {
      const middle = half + (walk.length - 2 * half) * share;
      const [a, b] = [walk.at(middle - half), walk.at(middle + half)];
      const angle = Math.atan2(b.y - a.y, b.x - a.x);
      return plot.label(
        text,
        (a.x + b.x) / 2 + 8 * Math.sin(angle),
        (a.y + b.y) / 2 - 8 * Math.cos(angle),
        style,
        angle,
      );
    });
  }

  /** The minute of each departure and of the last arrival, after it, as on a printed graph. */
  writeMinutes({ corners, style, shift }) {
    for (let index = 1; index < corners.length; index += 2) {
      const [next, before] = [corners[index + 1], corners[index - 2]];
      const { y, call } = corners[index];
      const { x } = corners[next ? index : index - 1];
      const time = (next ? call.departure : call.arrival) + shift;
      const text = twoDigits((((time / 60) % 60) + 60) % 60);
      const side = Math.sign(next ? next.y - y : y - before.y);
      if (call.stops)
        this.plot.label(text, x + 11, y - 6 * side, `minute ${style.replace("picked", "")}`);
    }
  }
}

/** The part of a line that is within the plot: its length, and its point `at` some length. */
function walkAlong(corners, { left, right, top, bottom }) {
  const STEP = 6;
  const points = [];
  for (let index = 1; index < corners.length; index++) {
    const [a, b] = [corners[index - 1], corners[index]];
    if (b.x < left || a.x > right) continue;
    const [first, last] = [left, right].map((x) =>
      a.x === b.x ? +(x === right) : clamp((x - a.x) / (b.x - a.x), 0, 1),
    );
    const step = STEP / Math.hypot(b.x - a.x, b.y - a.y);
    for (let share = first; share < last && step < Infinity; share += step) {
      const [x, y] = [a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share];
      if (y >= top && y <= bottom) points.push({ x, y });
    }
  }
  return { length: (points.length - 1) * STEP, at: (length) => points[Math.round(length / STEP)] };
}
