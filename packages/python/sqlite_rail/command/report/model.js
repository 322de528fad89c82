// The data that the command wrote, as objects. Times and durations are in one unit: seconds, or the
// user's own where the times are numbers.

const data = JSON.parse(byId("data").textContent);
const hasHolds = data.kind === "allocations";

const places = data.places.map((name) => ({ name, platforms: [], visits: [], stops: 0 }));
for (const [place, names] of data.platforms) places[place].platforms = names;

function readCall([place, arrival, departure, stops, platform, track]) {
  return { place: places[place], arrival, departure, stops, platform, track };
}

/** A blocking time is a call at a resource, from its start to its end. */
function readHold([place, arrival, departure, path]) {
  return { place: places[place], arrival, departure, stops: true, path };
}

function readTrain({ name, type = null, every = 0, calls, route }, index) {
  const train = {
    name,
    type,
    every,
    index,
    route,
    conflicts: [],
    change: null,
    start: Infinity,
    end: -Infinity,
  };
  train.calls = calls.map(hasHolds ? readHold : readCall);
  for (const call of train.calls) {
    call.train = train;
    call.place.visits.push(call);
    call.place.stops += call.stops;
    train.start = Math.min(train.start, call.arrival);
    train.end = Math.max(train.end, call.departure);
  }
  return train;
}

const trains = data.trains.map(readTrain);

/** A train that rescheduling has touched. Its new calls match the planned ones, one for one. */
function readChange({ train: index, cancelled, calls, losses }) {
  const train = trains[index];
  train.change = { cancelled, calls: calls.map(readCall) };
  train.change.calls.forEach((call, at) =>
    Object.assign(call, { train, planned: train.calls[at] }),
  );
  for (const call of train.change.calls) call.planned.revised = call;
  train.change.losses = losses.map(([at, text, other]) => ({
    call: train.change.calls[at],
    text,
    other: trains[other],
  }));
  train.change.delay = cancelled
    ? 0
    : train.change.calls.at(-1).arrival - train.calls.at(-1).arrival;
  train.end += train.change.delay;
  return train;
}

const changedTrains = data.revision?.trains.map(readChange) ?? [];

const waits = changedTrains.flatMap((train) => train.change.losses.map((loss) => loss.call));

const takesOther = (call, field) =>
  call.planned?.[field] != null && call.planned[field] !== call[field];

const trainsByName = new Map(trains.map((train) => [train.name, train]));

/** Where only some hours are reported, the first train may have ended before them. */
function readConflict([kind, place, to, track, nameA, nameB, time, shortfall]) {
  const names = nameB === null ? [nameA] : [nameA, nameB];
  const involved = [...new Set(names.map((name) => trainsByName.get(name)))].filter(Boolean);
  const repeats = data.period && kind !== "closure";
  const every = repeats ? involved.map((train) => train.every).reduce(leastCommonMultiple) : 0;
  return {
    kind,
    place: places[place],
    to: places[to],
    track,
    names,
    involved,
    time,
    shortfall,
    every,
  };
}

const conflicts = data.conflicts.map(readConflict).sort((a, b) => a.time - b.time);
for (const conflict of conflicts)
  for (const train of conflict.involved) train.conflicts.push(conflict);

const closures = data.closures.map(([place, to, track, start, end]) => ({
  place: places[place],
  to: places[to],
  track,
  start,
  end,
}));

const turns = data.turns.map(([from, to, place]) => ({
  from: trains[from],
  to: trains[to],
  place: places[place],
}));

/** By how much a thing that repeats is shifted, each time that it falls into a window. */
function shiftsInto(window, start, end, every) {
  if (!every) return end >= window.from && start <= window.to ? [0] : [];
  const first = Math.ceil((window.from - end) / every);
  const count = Math.floor((window.to - start) / every) - first + 1;
  return Array.from({ length: count }, (_, at) => (first + at) * every);
}
