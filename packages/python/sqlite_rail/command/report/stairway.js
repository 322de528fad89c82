// The stairway of blocking times along one train's route, with every train that holds a part of it.

const OTHER_STAIRS = ["colour-3", "colour-1", "colour-4", "colour-2"];

function drawStairway(plot) {
  const y = beginAlongCorridor(plot);
  const { corridor } = state;
  const half = (y(1) - y(0)) / corridor.rows.length / 2;
  const rows = corridor.rows.filter(
    (row) => y(row.at) + half > plot.top && y(row.at) - half < plot.bottom,
  );
  const gap = half > 3 ? 1 : 0;
  const steps = [];
  for (const row of rows)
    for (const hold of row.place.visits)
      for (const shift of shiftsInto(
        state,
        hold.arrival,
        hold.departure + data.clearance,
        hold.train.every,
      )) {
        const [x1, x2] = [plot.x(hold.arrival + shift), plot.x(hold.departure + shift)];
        steps.push({
          hold,
          shift,
          x1,
          x2: Math.max(x2, x1 + 1),
          y1: y(row.at) - half + gap,
          y2: y(row.at) + half - gap,
        });
      }
  for (const conflict of Plot.marked(conflictsOn(corridor))) {
    const middle = y(corridor.rowsOf.get(conflict.place)[0].at);
    if (middle < plot.top || middle > plot.bottom) continue;
    const end = conflict.time + conflict.shortfall;
    for (const shift of shiftsInto(state, conflict.time, end, conflict.every)) {
      const [x1, x2] = [plot.x(conflict.time + shift), plot.x(end + shift)];
      plot.path("marks", "clash", boxPath(x1, middle - half, x2, middle + half));
      if (half > 6 || conflict === state.conflict) plot.conflict(conflict, (x1 + x2) / 2, middle);
      else plot.box(x1, middle - half, x2, middle + half, conflictTarget(conflict));
    }
  }
  const stressOf = emphasis();
  const isFirst = (train) => +(stressOf(train) === "picked") * 2 + +(train === corridor.train);
  const stairs = [...grouped(steps, (step) => step.hold.train)].sort(
    (a, b) => isFirst(b[0]) - isFirst(a[0]),
  );
  for (const [train, own] of stairs) drawStairs(plot, train, own, stressOf(train), !gap);
  if (!steps.length) plot.note("No train holds these resources at this time");
}

/** Trains take the colours in turn as they come by, so that neighbours differ. */
const stairColours = memoised((corridor) => {
  const middle = (holds) => holds[holds.length >> 1].arrival;
  const holds = [
    ...grouped(
      corridor.rows.flatMap((row) => row.place.visits),
      (hold) => hold.train,
    ),
  ];
  holds.sort((a, b) => middle(a[1]) - middle(b[1]));
  return new Map(
    holds.map(([train], turn) => [train, `other ${OTHER_STAIRS[turn % OTHER_STAIRS.length]}`]),
  );
});

function drawStairs(plot, train, steps, stress, isThin) {
  const colour =
    train === state.corridor.train ? "colour-0" : stairColours(state.corridor).get(train);
  const tail = data.clearance * plot.scale;
  const draw = (kind, boxes) =>
    plot.path(layerOf(stress), classes(kind, colour, stress), boxes.join(""));
  if (tail)
    draw(
      "hold tail",
      steps.map(({ x2, y1, y2 }) => boxPath(x2, y1, x2 + tail, y2)),
    );
  draw(
    classes("hold", isThin && "thin"),
    steps.map(({ x1, y1, x2, y2 }) => boxPath(x1, y1, x2, y2)),
  );
  for (const { hold, shift, x1, y1, x2, y2 } of steps) {
    const detail = () => callText(hold, shift) + (hold.path === null ? "" : `, path ${hold.path}`);
    plot.box(x1, y1, x2, y2, trainTarget(train, detail));
  }
  const text = shortened(train.name, 130);
  for (const run of grouped(steps, (step) => step.shift).values())
    [0.5, 0.25, 0.75, 0.1, 0.9].some((share) => {
      const { x1, x2, y1, y2 } = run[Math.floor(run.length * share)];
      const x = x2 - x1 > textWidth(text) * 0.6 ? (x1 + x2) / 2 : x1 - textWidth(text) / 2 - 4;
      return plot.label(text, x, (y1 + y2) / 2, classes(colour, stress));
    });
}
