// The lines that a chart can show: places from top to bottom, each `at` a share of the height.

function makeCorridor(name, stops, at) {
  const rows = stops.map((place, index) => ({ place, index, at: at[index] }));
  return { name, rows, rowsOf: grouped(rows, (row) => row.place) };
}

const corridors = data.corridors.map(({ stations, at }) => {
  const stops = stations.map((index) => places[index]);
  return makeCorridor(`${stops[0].name} – ${stops.at(-1).name}`, stops, at);
});

/** The way of one train: its resources, or its stations by running time. */
const routeOf = memoised((train) => {
  const name = `Route of ${train.name}`;
  if (hasHolds) {
    const stops = data.routes[train.route].map((index) => places[index]);
    return {
      train,
      ...makeCorridor(
        name,
        stops,
        stops.map((_, at) => (at + 0.5) / stops.length),
      ),
    };
  }
  const { calls } = train;
  const least = (train.end - train.start || 1) / calls.length / 10;
  let run = 0;
  const runs = calls.map(
    (call, at) => (run += at && Math.max(call.arrival - calls[at - 1].departure, least)),
  );
  return {
    train,
    ...makeCorridor(
      name,
      calls.map((call) => call.place),
      runs.map((at) => at / (run || 1)),
    ),
  };
});

/** The two rows that a run joins, or nothing. A circle has one station in two rows. */
function rowsBetween(corridor, from, to) {
  let pair;
  for (const a of corridor.rowsOf.get(from) ?? [])
    for (const b of corridor.rowsOf.get(to) ?? [])
      if (!pair || Math.abs(a.index - b.index) < Math.abs(pair[0].index - pair[1].index))
        pair = [a, b];
  return pair;
}

/** The corridor that has these places: the given one if it does, and else the busiest. */
function corridorWith(given, from, to = from) {
  return [given, ...corridors].find((corridor) => corridor && rowsBetween(corridor, from, to));
}

function runsOn(corridor, train) {
  const isOn = (call) => corridor.rowsOf.has(call.place);
  return train.calls.filter((call, at) => at && isOn(call) && isOn(train.calls[at - 1])).length;
}

/** The given corridor if it has much of the train's way, and else the one that has most. */
function corridorFor(given, train) {
  const most = best(corridors, (corridor) => runsOn(corridor, train));
  const count = most ? runsOn(most, train) : 0;
  if (given && runsOn(given, train) > count / 2) return given;
  return count ? most : routeOf(train);
}

const trainsOn = memoised((corridor) => [
  ...new Set(corridor.rows.flatMap((row) => row.place.visits.map((call) => call.train))),
]);

const conflictsOn = memoised((corridor) =>
  conflicts.filter(({ place, to = place }) => rowsBetween(corridor, place, to)),
);

/** The types of train on a corridor, from the one that runs most there. */
const typesOn = memoised((corridor) => {
  const calls = corridor.rows
    .flatMap((row) => row.place.visits)
    .filter((call) => call.train.type !== null);
  return [...grouped(calls, (call) => call.train.type)]
    .sort((a, b) => b[1].length - a[1].length)
    .map(([type]) => type);
});
