// Chooses the first view, and starts each part of the page.

const PRINT_SIZE = { width: 1000, height: 560 };

/** The window of this length that has the most of these times. */
function fullestWindow(times, span) {
  const sorted = [...times].sort((a, b) => a - b);
  let [first, winner] = [0, [0, 0]];
  sorted.forEach((time, last) => {
    while (time - sorted[first] > span * 0.8) first++;
    if (last - first > winner[1] - winner[0]) winner = [first, last];
  });
  const step = roundStep(span / 12);
  const from = Math.round((sorted[winner[0]] + sorted[winner[1]] - span) / 2 / step) * step;
  return windowOf(from, from + span);
}

/** Where most happens: the waits of a new timetable, or else conflicts, or else trains. */
function firstView() {
  if (hasHolds || data.along !== null) {
    const train =
      trains[data.along] ?? best(trains, (each) => each.conflicts.length * 1e6 + each.calls.length);
    return { ...wholeOf(routeOf(train)), ...windowOfRun(train), station: train.calls[0].place };
  }
  const waitsOn = (corridor) => waits.filter((call) => corridor.rowsOf.has(call.place));
  const corridor = best(corridors, (each) => waitsOn(each).length) ?? routeOf(trains[0]);
  const own = trainsOn(corridor);
  const times = [
    waitsOn(corridor).map((call) => call.departure),
    conflictsOn(corridor).map((conflict) => conflict.time),
    own.map((train) => train.start),
    [extent.from],
  ];
  const journey = total(own, (train) => train.end - train.start) / (own.length || 1);
  const forTraffic = ((extent.to - extent.from) * 10) / (own.length || 1);
  const span =
    (data.period || Math.max(journey * 2, forTraffic)) * clamp(state.width / 1000, 0.5, 1.3);
  const isShort = span > (extent.to - extent.from) * 0.7;
  const window = isShort
    ? extent
    : fullestWindow(
        times.find((each) => each.length),
        Math.ceil(span / roundStep(span / 6)) * roundStep(span / 6),
      );
  return { ...wholeOf(corridor), ...window, station: mainStation(corridor) };
}

/** The height is the most that the upper chart may take. */
function screenSize() {
  return {
    width: Math.max(byId("line").clientWidth, 240),
    height: clamp(innerHeight - 215, 400, 1200),
  };
}

function startCharts() {
  const line = interactivePlot("line-chart", true);
  watch([...CHART_FIELDS, "top", "bottom"], () =>
    hasHolds ? drawStairway(line) : new TimeDistance(line).draw(),
  );
  startOverview();
  if (hasHolds) return;
  const platforms = interactivePlot("platform-chart", false);
  byId("platforms").hidden = false;
  if (!corridors.length)
    for (const id of ["line-chart", "legend", "corridor"]) byId(id).setAttribute("hidden", "");
  watch(CHART_FIELDS, () => drawPlatforms(platforms));
}

function start() {
  if (hasHolds) byId("line-title").textContent = "Blocking times";
  drawSummary();
  update(screenSize());
  update(firstView());
  startControls();
  startCharts();
  startCard();
  startLists();
  if (data.capacity) startCapacity();
  if (data.simulation) startPunctuality();
  const resize = () => state.isPrinting || update(screenSize());
  new ResizeObserver(() => requestAnimationFrame(resize)).observe(byId("line"));
  addEventListener("resize", resize);
  addEventListener("beforeprint", () => update({ isPrinting: true, ...PRINT_SIZE }));
  addEventListener("afterprint", () => update({ isPrinting: false, ...screenSize() }));
  addEventListener("keydown", (event) => event.key === "Escape" && pickTrain(null));
}

start();
