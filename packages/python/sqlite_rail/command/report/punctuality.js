// Simulated punctuality: by station along the corridor, and by train.

const MOST_SIMULATED_TRAINS = 300;

const roughDuration = (duration) =>
  durationText(isClock ? Math.round(duration) : +duration.toPrecision(3));

function punctualityByPlace(scroller) {
  const figures = new Map(data.simulation.places.map(([place, ...rest]) => [places[place], rest]));
  watch(["corridor"], () => {
    const rows = [...state.corridor.rowsOf.keys()]
      .filter((place) => figures.has(place))
      .map((place) => {
        const [punctuality, mean, caused] = figures.get(place);
        return tableRow({}, place.name, [
          percentText(punctuality),
          roughDuration(mean),
          roughDuration(caused),
        ]);
      });
    setChildren(
      scroller,
      table([hasHolds ? "Resource" : "Station", "Punctual", "Mean delay", "Passed on"], rows),
    );
  });
}

function punctualityByTrain(scroller) {
  const worst = data.simulation.trains.slice(0, MOST_SIMULATED_TRAINS);
  const rows = worst.map(([index, punctuality, ...delays], at) => {
    const name = link(trains[index].name, () => {
      showTrain(trains[index]);
      scrollToChart();
    });
    name.tabIndex = at ? -1 : 0;
    return tableRow({}, name, [percentText(punctuality), ...delays.map(roughDuration)]);
  });
  const rest = data.simulation.trains.length - rows.length;
  setChildren(
    scroller,
    table(["Train", "Punctual", "Mean delay", "9 days in 10", "Passed on"], rows),
    rest && html("p", {}, `and ${counted(rest, "more train")}`),
  );
  roveAmong(scroller, "button");
  watch(["train"], () =>
    rows.forEach((row, at) => row.classList.toggle("picked", trains[worst[at][0]] === state.train)),
  );
}

function startPunctuality() {
  const [byPlace, byTrain] = [
    html("div", { class: "scroller", tabindex: 0 }),
    html("div", { class: "scroller" }),
  ];
  const column = (title, scroller) => html("div", {}, html("h3", {}, title), scroller);
  setChildren(
    byId("punctuality"),
    html("h2", {}, `Simulated punctuality${data.revision ? " of the new timetable" : ""}`),
    html(
      "p",
      { class: "quiet" },
      `${data.simulation.terms} Trains keep their order. “Passed on” is the time that others wait, on a mean day.`,
    ),
    html(
      "div",
      { class: "columns" },
      column("Along the corridor", byPlace),
      column("At the last stop, the least punctual first", byTrain),
    ),
  );
  byId("punctuality").hidden = false;
  punctualityByPlace(byPlace);
  punctualityByTrain(byTrain);
}
