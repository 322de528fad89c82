// The side of the time-distance chart and of the stairway: the places of the corridor.

const MOST_DISPLACEMENT = hasHolds ? 0.01 : 7; // of a name from its line

/** A line of few stations leaves more of the screen to the platforms. */
function heightFor({ rows }) {
  const wanted = hasHolds
    ? rows.length * 30
    : Math.max(rows.length * 20, Math.min(rows.length * 70, state.height - 185));
  return Math.min(Math.max(wanted + 2 * AXIS_HEIGHT, 240), state.height);
}

/** Starts a drawing, and returns the function from a share of the corridor to a height. */
function beginAlongCorridor(plot) {
  const { corridor, top, bottom } = state;
  plot.begin(heightFor(corridor));
  plot.element.classList.toggle("stretched", bottom - top < 0.999);
  const inset = hasHolds ? 0 : 12;
  const y = (at) =>
    plot.top + inset + ((at - top) / (bottom - top)) * (plot.bottom - plot.top - 2 * inset);
  const rows = corridor.rows
    .map((row) => ({ place: row.place, y: y(row.at) }))
    .filter((row) => row.y >= plot.top && row.y <= plot.bottom);
  const across = (row) => `M${point(plot.left, row.y)}H${plot.right}`;
  const named = rowsToName(rows, plot);
  plot.path("grid", "grid", (hasHolds ? named : rows).map(across).join(""));
  plot.timeAxis();
  const heights = spreadApart(
    named.map((row) => row.y),
    plot,
  );
  const busiest = best(rows, (row) => row.place.stops)?.place.stops;
  named.forEach((row, index) => {
    const { place } = row;
    const isChosen = place === state.station && (!hasHolds || state.conflict);
    const pick = hasHolds ? null : () => update({ station: place });
    const style = isChosen ? "chosen" : place.stops < busiest / 4 && "minor";
    plot.name(place.name, heights[index], style, { lines: () => [place.name], pick });
    plot.margin.append(
      svg("path", {
        class: "leader",
        d: `M${point(plot.left - 9, heights[index])}L${point(plot.left, row.y)}`,
      }),
    );
    if (!hasHolds) plot.path("grid", isChosen ? "grid chosen" : "grid major", across(row));
  });
  return y;
}

/** The ends and the busiest first, and then each whose name still finds room near its line. */
function rowsToName(rows, plot) {
  const isEnd = (row) => row === rows[0] || row === rows.at(-1);
  const rank = (row) =>
    row.place === state.station ? 2e9 : hasHolds ? 0 : isEnd(row) ? 1e9 : row.place.stops;
  let named = [];
  for (const row of [...rows].sort((a, b) => rank(b) - rank(a))) {
    const more = [...named, row].sort((a, b) => a.y - b.y);
    const heights = spreadApart(
      more.map((each) => each.y),
      plot,
    );
    if (more.every((each, at) => Math.abs(each.y - heights[at]) <= MOST_DISPLACEMENT)) named = more;
  }
  return named;
}

/** The nearest heights that leave room for each name, by pooling adjacent violators. */
function spreadApart(heights, { top, bottom }) {
  const pools = [];
  heights.forEach((height, index) => {
    let pool = { sum: height - index * NAME_HEIGHT, size: 1 };
    while (pools.length && pools.at(-1).sum / pools.at(-1).size > pool.sum / pool.size) {
      const before = pools.pop();
      pool = { sum: before.sum + pool.sum, size: before.size + pool.size };
    }
    pools.push(pool);
  });
  const lowest = bottom - (heights.length - 1) * NAME_HEIGHT;
  const bases = pools.flatMap(({ sum, size }) => Array(size).fill(clamp(sum / size, top, lowest)));
  return bases.map((base, index) => base + index * NAME_HEIGHT);
}
