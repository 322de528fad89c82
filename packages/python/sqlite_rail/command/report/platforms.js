// The platform chart of one station, on the time axis of the chart above it.

const LANE_HEIGHT = 17;
const MOST_LANES = 12;

const callIn = (version, call) =>
  version === "planned" || !call?.train.change ? call : call.revised;

/** Where trains stand at a station, and with both versions, where they were planned to. */
function standsOfTrains(place, version) {
  return place.visits.flatMap((planned, vehicle) => {
    const stand = (call, kind) => ({
      call,
      kind,
      vehicle,
      platform: call.platform,
      start: call.arrival,
      end: call.departure,
    });
    const now = callIn(version, planned);
    const isMoved = ["arrival", "departure", "platform"].some(
      (field) => now?.[field] !== planned[field],
    );
    const isHeld = now && now.departure > now.arrival;
    if (!planned.stops && !isHeld && (now ?? planned).platform === null) return [];
    return [
      isMoved && version === "both" && stand(planned, "planned"),
      now && stand(now, ""),
    ].filter(Boolean);
  });
}

/** The stand of a vehicle between two trains, which then share its platform and its lane. */
function standOfTurn({ from, to, place }, version, standOf) {
  const isHere = (call) => call.place === place;
  const [arrives, leaves] = [from.calls.findLast(isHere), to.calls.find(isHere)].map((call) =>
    standOf.get(callIn(version, call)),
  );
  if (!arrives || !leaves) return [];
  const platform = arrives.platform ?? leaves.platform;
  const periods = to.every ? Math.max(0, Math.ceil((arrives.start - leaves.end) / to.every)) : 0;
  const end = leaves.end + periods * to.every;
  if (end < arrives.start || (leaves.platform ?? platform) !== platform) return [];
  arrives.platform = leaves.platform = platform;
  if (!periods) leaves.vehicle = arrives.vehicle;
  return [{ ...arrives, kind: "tail", end, next: to }];
}

function standsAt(place, version) {
  const ofTrains = standsOfTrains(place, version);
  const standOf = new Map(ofTrains.map((stand) => [stand.call, stand]));
  const ofTurns = turns
    .filter((turn) => turn.place === place)
    .flatMap((turn) => standOfTurn(turn, version, standOf));
  const shifted = (stand, shift) => ({
    ...stand,
    shift,
    start: stand.start + shift,
    end: stand.end + shift,
  });
  return [...ofTrains, ...ofTurns].flatMap((stand) =>
    shiftsInto(extent, stand.start, stand.end, stand.call.train.every).map((shift) =>
      shifted(stand, shift),
    ),
  );
}

/** Puts each vehicle into the first lane that has been free for so long. Returns their number. */
function assignLanes(stands, gap) {
  const byStart = stands.sort((a, b) => a.start - b.start);
  const ends = [];
  for (const own of grouped(byStart, (stand) => `${stand.vehicle} ${stand.shift}`).values()) {
    const real = own.filter((stand) => stand.kind !== "planned");
    if (!real.length) continue;
    let lane = ends.findIndex((end) => end + gap <= real[0].start);
    if (lane < 0) lane = ends.length < MOST_LANES ? ends.length : ends.indexOf(Math.min(...ends));
    for (const stand of own) stand.lane = lane;
    ends[lane] = best(real, (stand) => stand.end).end;
  }
  return Math.max(ends.length, 1);
}

const platformRows = memoised((version) =>
  memoised((place) => {
    const byPlatform = grouped(standsAt(place, version), (stand) => stand.platform);
    const closed = closures.filter((closure) => closure.place === place && !closure.to);
    const names = new Set([
      ...place.platforms,
      ...byPlatform.keys(),
      ...closed.map((closure) => closure.track),
    ]);
    names.delete(null);
    if (byPlatform.has(null) || !names.size) names.add(null);
    const roomForName = (extent.to - extent.from) / 150;
    let lane = 0;
    return [...names].map((name) => {
      const stands = byPlatform.get(name) ?? [];
      const lanes = assignLanes(stands, Math.max(data.clearance, name === null ? roomForName : 0));
      return { name, stands, first: (lane += lanes) - lanes, end: lane };
    });
  }),
);

function drawPlatforms(plot) {
  const { station } = state;
  const rows = platformRows(state.version)(station);
  const lanes = rows.at(-1).end;
  const height = clamp(
    (state.isPrinting ? 600 : 150) / lanes,
    state.isPrinting ? 12 : LANE_HEIGHT,
    26,
  );
  plot.begin(Math.round(lanes * height) + 2 * AXIS_HEIGHT);
  const y = (lane) => plot.top + lane * height;
  rows.forEach((row, index) => {
    if (index % 2)
      plot.path("grid", "stripe", boxPath(plot.left, y(row.first), plot.right, y(row.end)));
    plot.name(row.name ?? "none named", y((row.first + row.end) / 2), row.name === null && "minor");
  });
  plot.timeAxis();
  const rowOf = (name) => rows.find((row) => row.name === name);
  for (const closure of closures.filter((each) => each.place === station && !each.to)) {
    const row = closure.track === null ? { first: 0, end: lanes } : rowOf(closure.track);
    plot.closure(closure, y(row.first), y(row.end));
  }
  const stressOf = emphasis();
  const bars = rows.flatMap((row) =>
    row.stands
      .filter((stand) => stand.end + data.clearance >= state.from && stand.start <= state.to)
      .map((stand) =>
        drawStand(
          plot,
          stand,
          y(row.first + (stand.lane ?? 0)),
          height,
          stressOf(stand.call.train),
        ),
      ),
  );
  markConflicts(plot, rows, y);
  plot.nameClosures();
  nameStands(plot, bars);
  plot.finish();
}

/** One that names no platform is marked on that of its second train. */
function markConflicts(plot, rows, y) {
  const { station } = state;
  const here = conflicts.filter((each) => each.place === station && !each.to);
  for (const conflict of Plot.marked(here)) {
    const isSecond = (call) => call.train === conflict.involved.at(-1);
    const platform = conflict.track ?? station.visits.find(isSecond)?.platform;
    const row = rows.find((each) => each.name === platform) ?? rows.at(-1);
    for (const shift of shiftsInto(state, conflict.time, conflict.time, conflict.every))
      plot.conflict(conflict, plot.x(conflict.time + shift), y((row.first + row.end) / 2));
  }
}

function drawStand(plot, { call, kind, start, end, shift, next }, top, height, stress) {
  const { train } = call;
  const [x1, x2] = [plot.x(start), Math.max(plot.x(end), plot.x(start) + 3)];
  const [y1, y2] = [top + 3, top + height - 3];
  const style = classes(colourOf(train, stress, 0), stress);
  const draw = (type, d) => plot.shape(layerOf(stress), classes("hold", type, style), d);
  const tail = kind ? 0 : plot.x(end + data.clearance);
  if (tail > x2) draw("tail", boxPath(x2, y1, tail, y2));
  draw(kind, boxPath(x1, y1, x2, y2));
  const detail = () =>
    next ? `turns into ${next.name}` : (kind ? "planned: " : "") + callText(call, shift);
  plot.box(x1, y1, x2, y2, { ...trainTarget(train, detail), bias: kind ? -1 : 0 });
  return { train, kind, style, stress, x1, x2, y: (y1 + y2) / 2 };
}

/** Within a bar that is long enough, and else just after it, if that leaves the next one clear. */
function nameStands(plot, bars) {
  const solid = bars.filter((bar) => !bar.kind).sort((a, b) => a.x1 - b.x1);
  for (const lane of grouped(solid, (bar) => bar.y).values())
    lane.forEach(({ train, style, stress, x1, x2, y }, index) => {
      const text = shortened(train.name, 130);
      const width = textWidth(text) * (stress === "picked" ? 1.2 : 1) + 4;
      const [start, end] = [Math.max(x1, plot.left), Math.min(x2, plot.right)];
      const next = lane[index + 1]?.x1 ?? plot.right;
      if (Math.min(end, next) - start > width) plot.write(text, start + width / 2 + 1, y, style);
      else if (next - x2 > width + 2 || stress === "picked")
        plot.write(text, x2 + width / 2, y, style);
    });
}
