// Capacity consumption, as a table of the corridor's tracks against the hours.

const LOAD_STEPS = [0.25, 0.5, 0.75, 1];
const LOAD_NAMES = ["to 25%", "to 50%", "to 75%", "to 100%", "over 100%"];
const MOST_CAPACITY_CELLS = 20000;

const loadClass = (occupancy) => `load-${LOAD_STEPS.filter((step) => occupancy > step).length}`;

function readTracks() {
  const cells = data.capacity.map(([from, to, track, start, end, count, occupancy]) => {
    return {
      key: `${from} ${to} ${track}`,
      place: places[from],
      to: places[to],
      track,
      start,
      end,
      count,
      occupancy,
    };
  });
  return [...grouped(cells, (cell) => cell.key).values()];
}

/** Those of a corridor from top to bottom, then those of runs that skip stations. */
function tracksOn(corridor, tracks) {
  if (hasHolds) return tracks;
  const placed = tracks
    .map((cells) => ({ cells, rows: rowsBetween(corridor, cells[0].place, cells[0].to) }))
    .filter(({ rows }) => rows);
  const skips = ({ rows }) => +(Math.abs(rows[0].index - rows[1].index) > 1);
  const top = ({ rows }) => Math.min(rows[0].index, rows[1].index);
  return placed.sort((a, b) => skips(a) - skips(b) || top(a) - top(b)).map(({ cells }) => cells);
}

function capacityCell(cell) {
  const { start, end, count, occupancy } = cell;
  const text = `${placeText(cell)}, ${spanText(start, end)}: ${counted(count, "train")}, ${percentText(occupancy)}`;
  const click = () => {
    update({
      ...closeUp({ ...cell, time: start }),
      ...windowAround((start + end) / 2, (end - start) * 1.25),
    });
    scrollToChart();
  };
  return html(
    "button",
    { class: loadClass(occupancy), tabindex: -1, title: text, "aria-label": text, click },
    String(Math.round(occupancy * 100)),
  );
}

/** Whole hours are written short, and a date where it changes. */
function stepHeading(start, index, starts) {
  const isNewDay =
    data.form === "date" && (!index || dateText(start) !== dateText(starts[index - 1]));
  const isHourly = isClock && starts.every((each) => each % 3600 === 0);
  return classes(
    isNewDay && dateText(start),
    isHourly ? clockText(start).slice(0, -3) : clockText(start),
  );
}

function capacityTable(tracks) {
  const starts = [...new Set(tracks.flat().map((cell) => cell.start))].sort((a, b) => a - b);
  const shown = tracks.slice(0, Math.ceil(MOST_CAPACITY_CELLS / starts.length));
  const rows = shown.map((cells) => {
    const byStart = new Map(cells.map((cell) => [cell.start, capacityCell(cell)]));
    return tableRow(
      {},
      placeText(cells[0]),
      starts.map((start) => byStart.get(start)),
    );
  });
  const rest = tracks.length - shown.length;
  return [
    table(["Section", ...starts.map(stepHeading)], rows),
    rest && html("p", {}, `and ${counted(rest, "more track")}`),
  ];
}

function startCapacity() {
  const section = byId("capacity");
  const tracks = readTracks();
  const fullest = best(tracks.flat(), (cell) => cell.occupancy);
  const scroller = html("div", { class: "scroller" });
  const peak =
    fullest &&
    ` The fullest anywhere is ${placeText(fullest)}, from ${timeText(fullest.start)}: ${percentText(fullest.occupancy)}.`;
  setChildren(
    section,
    html("h2", {}, "Capacity"),
    html(
      "p",
      { class: "quiet" },
      `The percentage of the time that the trains${data.revision ? " of the new timetable" : ""} take when pushed together (UIC 406).`,
      data.closures.length > 0 && " A closed track counts as full.",
      peak,
    ),
    html(
      "p",
      { class: "scale" },
      LOAD_NAMES.map((name, at) => html("span", { class: `load-${at}` }, name)),
    ),
    scroller,
  );
  section.hidden = false;
  roveAmong(scroller, "button");
  watch(hasHolds ? [] : ["corridor"], () => {
    setChildren(scroller, capacityTable(tracksOn(state.corridor, tracks)));
    scroller.querySelector("button")?.setAttribute("tabindex", 0);
  });
}
