// The card of what is picked: a conflict, or a train with its calls and why it is late.

function chainList(chain) {
  const entry = ({ call, text, causes }) => {
    const show = () => {
      update(closeUp({ place: call.place, time: call.departure, train: call.train }));
      scrollToChart();
    };
    const who =
      call.train === state.train
        ? html("b", {}, call.train.name)
        : link(call.train.name, () => showTrain(call.train));
    return html(
      "li",
      {},
      link(clockText(call.departure), show),
      " ",
      html("span", {}, who),
      ` ${text}`,
      causes.length && chainList(causes),
    );
  };
  return html("ul", { class: "chain" }, chain.map(entry));
}

function callTable(train) {
  const isNew = train.change && !train.change.cancelled && state.version !== "planned";
  const calls = isNew ? train.change.calls : train.calls;
  const moved = (call, field) =>
    takesOther(call, field)
      ? html("b", {}, `${call.planned[field]} → ${call[field]}`)
      : call[field];
  const delay = (call) =>
    call === calls.at(-1)
      ? call.arrival - call.planned.arrival
      : call.departure - call.planned.departure;
  const hasArrival = (call) =>
    hasHolds || (call.stops && call !== calls[0]) || call.arrival < call.departure;
  const hasDeparture = (call) => hasHolds || call !== calls.at(-1) || !call.stops;
  const columns = Object.entries({
    [hasHolds ? "From" : "Arr."]: (call) => hasArrival(call) && clockText(call.arrival),
    [hasHolds ? "To" : "Dep."]: (call) => hasDeparture(call) && clockText(call.departure),
    Late: (call) => isNew && delay(call) && delayText(delay(call)),
    "Pl.": (call) => moved(call, "platform"),
    Track: (call) => takesOther(call, "track") && moved(call, "track"),
    Path: (call) => call.path,
  }).filter(([, cell]) => calls.some(cell));
  const cellsOf = (call) => columns.map(([, cell]) => cell(call));
  const rows = calls.map((call) =>
    tableRow({ class: call.stops ? "" : "pass" }, call.place.name, cellsOf(call)),
  );
  return table([hasHolds ? "Resource" : "Station", ...columns.map(([heading]) => heading)], rows);
}

function trainCard(train) {
  const chain = chainOf(train);
  const close = html(
    "button",
    { "aria-label": "Let go of this train", click: () => pickTrain(null) },
    "×",
  );
  const onlyIts = () =>
    update({ onlyKind: null, onlyPlace: null, onlyTrain: train, list: "conflicts" });
  return [
    html(
      "div",
      { class: "bar" },
      html("h2", {}, trainTitle(train), train.change && `: ${changeText(train)}`),
      html("div", { class: "group" }, close),
    ),
    html(
      "p",
      { class: "quiet" },
      journeyText(train),
      train.every && `, every ${durationText(train.every)}`,
    ),
    html(
      "p",
      { class: "actions" },
      link("Chart along its route", () => showTrain(train, routeOf(train))),
      train.conflicts.length &&
        link(`List its ${counted(train.conflicts.length, "conflict")}`, onlyIts),
    ),
    ...(chain.length ? [html("h3", {}, "Why it is late"), chainList(chain)] : []),
    callTable(train),
  ];
}

function conflictCard(conflict) {
  const [heading, , place, shortfall] = conflictLines(conflict);
  const journey = (train) =>
    html(
      "p",
      {},
      link(train.name, () => pickTrain(train)),
      ` ${journeyText(train)}`,
    );
  return [
    html("div", { class: "bar" }, html("h2", {}, heading), shortfall),
    html("p", { class: "quiet" }, place),
    ...conflict.involved.map(journey),
  ];
}

function startCard() {
  const card = byId("card");
  watch(["train", "conflict", "version"], () => {
    const hadFocus = card.contains(document.activeElement);
    card.hidden = !state.train && !state.conflict;
    setChildren(
      card,
      state.train ? trainCard(state.train) : state.conflict && conflictCard(state.conflict),
    );
    card.scrollTop = 0;
    if (hadFocus) (card.querySelector("button") ?? byId("find")).focus({ preventScroll: true });
  });
}
