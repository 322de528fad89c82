// The figures at the top of the page, and the notes at its foot.

function figuresOfPlan() {
  const kinds = [...grouped(conflicts, (conflict) => conflict.kind)].sort(
    (a, b) => b[1].length - a[1].length,
  );
  const inConflict = trains.filter((train) => train.conflicts.length).length;
  return [
    [numberText(trains.length), plural(trains.length, "train")],
    [numberText(places.length), plural(places.length, hasHolds ? "resource" : "station")],
    [numberText(conflicts.length), plural(conflicts.length, "conflict"), conflicts.length],
    conflicts.length && [numberText(inConflict), "trains in conflict"],
    ...(kinds.length > 1
      ? kinds.map(([kind, { length }]) => [numberText(length), KINDS[kind].toLowerCase()])
      : []),
  ];
}

function figuresOfRevision({ count, late, delay, worst, cancelled, broken, isBest, cost, bound }) {
  const moved = changedTrains.filter((train) =>
    train.change.calls.some((call) => takesOther(call, "platform")),
  ).length;
  return [
    [`${numberText(late)} of ${numberText(count)}`, "trains late"],
    [delay, "in all, at the last stop"],
    late && [worst, "at most"],
    moved && [numberText(moved), "at another platform"],
    [numberText(cancelled), "cancelled", cancelled],
    [numberText(broken), `${plural(broken, "connection")} broken`, broken],
    isBest
      ? ["Proved best", `at a cost of ${cost}`]
      : ["Not proved best", `cost ${cost}; none is below ${bound}`],
  ];
}

function drawSummary() {
  const figures = data.revision ? figuresOfRevision(data.revision) : figuresOfPlan();
  if (data.simulation)
    figures.push([percentText(data.simulation.punctuality), "punctual, simulated"]);
  const figure = ([value, name, isAlarm]) =>
    html("div", { class: isAlarm ? "alarm" : "" }, html("dt", {}, name), html("dd", {}, value));
  setChildren(byId("summary"), figures.filter(Boolean).map(figure));
  byId("facts").textContent = data.facts.join(" · ");
  byId("notes").hidden = !data.notes.length;
  setChildren(
    byId("notes"),
    html("h2", {}, "Notes"),
    html(
      "ul",
      {},
      data.notes.map((note) => html("li", {}, note)),
    ),
  );
}
