// The bars above the charts and the lists, and the legend.

function startCorridorChoice() {
  const select = byId("corridor");
  if (hasHolds) {
    select.setAttribute("aria-label", "Along the route of");
    const choices = [...trains].sort(byName).map((train) => [`along ${train.name}`, train]);
    const show = offer(select, choices, (train) =>
      update({ ...wholeOf(routeOf(train)), ...windowOfRun(train) }),
    );
    return watch(["corridor"], () => show(state.corridor.train));
  }
  watch(["corridor"], () => {
    const choices = [...new Set([...corridors, state.corridor])].map((corridor) => [
      corridor.name,
      corridor,
    ]);
    offer(select, choices, (corridor) =>
      update({ ...wholeOf(corridor), station: mainStation(corridor) }),
    )(state.corridor);
  });
}

/** The one with most waits, or else most conflicts at its platforms, platforms, or trains. */
function mainStation(corridor) {
  const troubles = waits.length ? waits : conflictsOn(corridor).filter((conflict) => !conflict.to);
  const clashes = grouped(troubles, (trouble) => trouble.place);
  const score = ({ place }) =>
    (clashes.get(place)?.length ?? 0) * 1e9 + place.platforms.length * 1e6 + place.stops;
  return best(corridor.rows, score).place;
}

function startStationChoice() {
  const choices = [...places].sort(byName).map((place) => [place.name, place]);
  const show = offer(byId("station"), choices, (station) => update({ station }));
  watch(["station"], () => show(state.station));
}

function startSwitch(id, field) {
  const group = byId(id);
  for (const button of group.children) button.onclick = () => update({ [field]: button.value });
  watch([field], () => pressOnly(group, state[field]));
}

function startTrainSearch() {
  const input = byId("find");
  const suggest = () => {
    const text = input.value.trim().toLowerCase();
    const found = trains.filter((train) => train.name.toLowerCase().includes(text));
    setChildren(
      byId("train-names"),
      found.slice(0, 50).map((train) => html("option", { value: train.name })),
    );
    return (
      found.find((train) => train.name === input.value) ??
      found.find((train) => train.name.length === text.length) ??
      found[0]
    );
  };
  input.addEventListener("focus", suggest);
  input.addEventListener("input", () => {
    input.setCustomValidity("");
    suggest();
  });
  input.addEventListener("change", () => {
    const train = suggest();
    if (!input.value.trim()) return pickTrain(null);
    if (train) return showTrain(train);
    input.setCustomValidity("No train has this name.");
    input.reportValidity();
  });
}

function legendEntries() {
  const [line, bar] = ["M0 6H24", boxPath(1, 1, 23, 11)];
  const isNew = state.version !== "planned";
  const types = typesOn(state.corridor).map((type, at) => [
    `run colour-${at % COLOURS}`,
    line,
    type,
  ]);
  const directions = [
    ["run colour-0", "M4 0L20 12", "Down"],
    ["run colour-1", "M4 12L20 0", "Up"],
  ];
  const ofHolds = [
    ["hold colour-0", bar, state.corridor.train?.name],
    ["hold other colour-3", bar, "Other trains"],
    data.clearance && ["hold tail colour-3", bar, "Margin"],
  ];
  const hasOtherTrack = changedTrains.some((train) =>
    train.change.calls.some((call) => takesOther(call, "track")),
  );
  return [
    ...(hasHolds ? ofHolds : types.length > 1 ? types.slice(0, 12) : directions),
    isNew && ["run muted", line, "Unchanged"],
    isNew && [
      "run changed colour-3",
      line,
      isClock ? "New, + minutes late at the end" : "New, + delay at the end",
    ],
    state.version === "both" && ["run planned colour-3", line, "Planned"],
    isNew && hasOtherTrack && ["other-track colour-3", line, "On another track"],
    isNew && ["wait", "M8 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "Wait"],
    closures.length && ["closure", bar, "Closure"],
    state.version === "planned" &&
      conflicts.length && [
        hasHolds ? "clash" : "conflict",
        hasHolds ? bar : diamondPath(12, 6, 6),
        "Conflict",
      ],
    state.version === "both" &&
      conflicts.length && ["conflict solved", diamondPath(12, 6, 4), "Conflict in the plan"],
  ].filter(Boolean);
}

function drawLegend() {
  const entry = ([style, d, text]) =>
    html(
      "li",
      {},
      svg("svg", { width: 24, height: 12, "aria-hidden": true }, svg("path", { class: style, d })),
      text,
    );
  setChildren(byId("legend"), legendEntries().map(entry));
}

function startControls() {
  startCorridorChoice();
  if (!hasHolds) startStationChoice();
  startSwitch("versions", "version");
  startSwitch("tabs", "list");
  startTrainSearch();
  byId("versions").hidden = !data.revision;
  byId("zoom-in").onclick = () => zoom(1 / ZOOM_STEP);
  byId("zoom-out").onclick = () => zoom(ZOOM_STEP);
  byId("zoom-all").onclick = showAll;
  byId("stretch").onclick = () => update(zoomDistance(1 / ZOOM_STEP));
  byId("shrink").onclick = () => update(zoomDistance(ZOOM_STEP));
  watch(["version", "corridor"], drawLegend);
  watch(["from", "to"], () => {
    const step = isClock ? 60 : roundStep((state.to - state.from) / 200);
    const [from, to] = [state.from, state.to].map((time) => Math.round(time / step) * step);
    byId("window").textContent = classes(spanText(from, to), data.zone);
  });
}
