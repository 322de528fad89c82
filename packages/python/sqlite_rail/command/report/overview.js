// The strip above the chart: the corridor's traffic and conflicts over all time, and the window.

const OVERVIEW_HEIGHT = 38;
const OVERVIEW_BINS = 240;

/** How many trains are on a corridor in each part of the whole time. */
const trafficOn = memoised((corridor) => {
  const counts = Array(OVERVIEW_BINS).fill(0);
  const bin = (time) =>
    clamp(
      Math.floor(((time - extent.from) / (extent.to - extent.from)) * OVERVIEW_BINS),
      0,
      OVERVIEW_BINS - 1,
    );
  for (const { start, end, every } of trainsOn(corridor))
    for (const shift of shiftsInto(extent, start, end, every))
      for (let at = bin(start + shift); at <= bin(end + shift); at++) counts[at]++;
  return counts;
});

function drawOverview(plot) {
  plot.begin(OVERVIEW_HEIGHT, extent);
  const [top, bottom] = [13, OVERVIEW_HEIGHT - 3];
  const add = (style, d) => plot.margin.append(svg("path", { class: style, d }));
  const counts = trafficOn(state.corridor);
  const [most, width] = [Math.max(1, ...counts), (plot.right - plot.left) / OVERVIEW_BINS];
  const steps = counts.map(
    (count) => `V${(bottom - ((bottom - top) * count) / most).toFixed(1)}h${width}`,
  );
  add("traffic", `M${plot.left} ${bottom}${steps.join("")}V${bottom}Z`);
  const times = Plot.marked(conflictsOn(state.corridor)).flatMap(({ time, every }) =>
    shiftsInto(extent, time, time, every).map((shift) => time + shift),
  );
  add(
    "trouble",
    [...new Set(times.map((time) => Math.round(plot.x(time))))]
      .map((x) => `M${x} ${bottom}v-7`)
      .join(""),
  );
  add(
    "brush",
    boxPath(plot.x(state.from), top, Math.max(plot.x(state.to), plot.x(state.from) + 2), bottom),
  );
  plot.writeTimes([10]);
  plot.name("All times", (top + bottom) / 2, "minor");
}

function startOverview() {
  const element = byId("overview");
  const plot = new Plot(element);
  const move = (event) =>
    update(
      windowAround(
        plot.timeAt(event.clientX - element.getBoundingClientRect().left),
        state.to - state.from,
      ),
    );
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    move(event);
  });
  element.addEventListener(
    "pointermove",
    (event) => element.hasPointerCapture(event.pointerId) && move(event),
  );
  watch(["from", "to", "corridor", "version", "width", ...FILTERS], () => drawOverview(plot));
}
