// What the reader has chosen, and the ways to change it. Each part of the page watches some fields.

const extent = { from: data.start, to: data.end };

const state = {
  ...extent, // the window of time
  top: 0, // and the part of the corridor
  bottom: 1,
  corridor: null,
  station: null,
  train: null,
  conflict: null,
  version: data.revision ? "both" : "planned",
  list: data.revision ? "late" : "conflicts",
  onlyKind: null,
  onlyPlace: null,
  onlyTrain: null,
  width: 0,
  height: 0,
  isPrinting: false,
};

const FILTERS = ["onlyKind", "onlyPlace", "onlyTrain"];
const CHART_FIELDS = Object.keys(state).filter(
  (field) => !["top", "bottom", "list"].includes(field),
);
const watchers = [];

function watch(fields, draw) {
  watchers.push({ fields, draw });
  draw();
}

function update(changes) {
  const changed = Object.keys(changes).filter((field) => state[field] !== changes[field]);
  Object.assign(state, changes);
  for (const { fields, draw } of watchers)
    if (fields.some((field) => changed.includes(field))) draw();
}

function passesFilters({ kind, place, to, involved }) {
  const { onlyKind, onlyPlace, onlyTrain } = state;
  return (
    (!onlyKind || kind === onlyKind) &&
    (!onlyPlace || place === onlyPlace || to === onlyPlace) &&
    (!onlyTrain || involved.includes(onlyTrain))
  );
}

/** The nearest window that lies within the timetable. */
function windowOf(from, to) {
  const whole = extent.to - extent.from;
  const span = clamp(to - from, Math.min(whole, isClock ? 60 : whole / 5000), whole);
  const start = clamp((from + to - span) / 2, extent.from, extent.to - span);
  return { from: start, to: start + span };
}

const windowAround = (time, span) => windowOf(time - span / 2, time + span / 2);

function partOf(top, bottom, corridor = state.corridor) {
  const span = clamp(bottom - top, Math.min(1, 2 / corridor.rows.length), 1);
  const start = clamp((top + bottom - span) / 2, 0, 1 - span);
  return { top: start, bottom: start + span };
}

/** The point at this share of the window stays where it is. */
function zoomTime(factor, share = 0.5) {
  const span = state.to - state.from;
  const limited = windowOf(0, span * factor);
  const from = state.from + (span - (limited.to - limited.from)) * share;
  return windowOf(from, from + limited.to - limited.from);
}

function zoomDistance(factor, share = 0.5) {
  const span = state.bottom - state.top;
  const limited = partOf(0, span * factor);
  const top = state.top + (span - (limited.bottom - limited.top)) * share;
  return partOf(top, top + limited.bottom - limited.top);
}

/** By shares of what is shown. */
function pan(right, down) {
  const [later, lower] = [right * (state.to - state.from), down * (state.bottom - state.top)];
  update({
    ...windowOf(state.from + later, state.to + later),
    ...partOf(state.top + lower, state.bottom + lower),
  });
}

const showAll = () => update({ ...extent, top: 0, bottom: 1 });

const wholeOf = (corridor) => ({ corridor, top: 0, bottom: 1 });

function windowOfRun({ start, end }) {
  const margin = (end - start || extent.to - extent.from) * (hasHolds ? 0.2 : 0.35);
  return windowOf(start - margin, end + margin);
}

/** Picks a train out, and leaves the charts where they are. */
function pickTrain(train) {
  update({ train, conflict: null });
  announce(train ? trainLines(train).filter(Boolean).join(". ") : "No train is picked");
}

function showTrain(
  train,
  corridor = hasHolds ? routeOf(train) : corridorFor(state.corridor, train),
) {
  const stops = train.calls.filter((call) => call.stops).map((call) => call.place);
  const usual = stops.includes(state.station)
    ? state.station
    : best(stops, (place) => place.platforms.length);
  const station = train.change?.losses[0]?.call.place ?? usual ?? state.station;
  update({ ...wholeOf(corridor), ...windowOfRun(train), station });
  pickTrain(train);
}

const CLOSE_ROWS = hasHolds ? 40 : 16;

/** The fields that bring a place and a time to the middle, close enough to read, and with
 * so long a time in sight at least. */
function closeUp({ place, to = place, time, train, length = 0 }) {
  const corridor =
    (hasHolds && train ? null : corridorWith(state.corridor, place, to)) ??
    (train ? routeOf(train) : state.corridor);
  const [a, b] = rowsBetween(corridor, place, to) ?? [{ at: 0 }, { at: 1 }];
  const middle = (a.at + b.at) / 2;
  const share = Math.max(
    Math.min(1, CLOSE_ROWS / corridor.rows.length),
    Math.abs(a.at - b.at) * 1.5,
  );
  const run = train ? (train.end - train.start) * Math.min(share, 1) * 1.5 : Infinity;
  const span = Math.min(state.to - state.from, isClock ? clamp(run, 600, 3600) : run || Infinity);
  return {
    corridor,
    station: place,
    ...windowAround(time, Math.max(span, length * 1.5)),
    ...partOf(middle - share / 2, middle + share / 2, corridor),
  };
}

/** Picks a conflict out, with these changes of the view. */
function pickConflict(conflict, view = {}) {
  const version = state.version === "new" ? "both" : state.version;
  update({ ...view, conflict, train: null, station: conflict.place, list: "conflicts", version });
  announce(conflictLines(conflict).filter(Boolean).join(". "));
}

function showConflict(conflict) {
  const train =
    conflict.involved.find((each) => each === state.corridor.train) ?? conflict.involved[0];
  const { time, runs } = spotOf(conflict);
  const length = 2 * Math.max(0, ...runs.flat().map((end) => Math.abs(end - time)));
  pickConflict(conflict, closeUp({ ...conflict, train, time, length }));
}

/** Whom a train waits for, and whom those had waited for by then: a tree of losses. */
function chainOf(train, until = Infinity, seen = new Set()) {
  const losses =
    train.change?.losses.filter((loss) => loss.call.departure <= until && !seen.has(loss)) ?? [];
  for (const loss of losses) seen.add(loss);
  return losses.map((loss) => ({
    ...loss,
    causes: loss.other ? chainOf(loss.other, loss.call.departure, seen) : [],
  }));
}

const lossesBehind = memoised((train) => {
  const flat = (chain) => chain.flatMap((loss) => [loss, ...flat(loss.causes)]);
  return train ? flat(chainOf(train)) : [];
});

/** Returns a function that tells how a train stands out: "picked", "faint" or not at all. */
function emphasis() {
  const picked = state.conflict?.involved ?? (state.train ? [state.train] : []);
  const awaited = new Set(lossesBehind(state.train).map((loss) => loss.other));
  return (train) =>
    picked.includes(train)
      ? "picked"
      : awaited.has(train)
        ? "awaited"
        : picked.length
          ? "faint"
          : "";
}
