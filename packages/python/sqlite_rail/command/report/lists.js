// The lists beside the charts: the conflicts with their filters, and the trains that have changed.

const PAGE_ROWS = 200;
const PRINTED_ROWS = 3000;

/** A list of buttons that makes only a page of them at a time. */
class PagedList {
  constructor(id, cellsOf, choose, whenEmpty) {
    this.element = byId(id);
    this.cellsOf = cellsOf;
    this.choose = choose;
    this.whenEmpty = whenEmpty;
    this.items = [];
    this.current = null;
    this.isPicked = (_item) => false;
    this.rows = new Map();
    roveAmong(this.element, ".row");
  }

  show(items, first = 0, end = first + (state.isPrinting ? PRINTED_ROWS : PAGE_ROWS)) {
    const row = (item, at) =>
      html(
        "button",
        { class: "row", tabindex: at ? -1 : 0, click: () => this.choose(item) },
        this.cellsOf(item),
      );
    const extend = (text, from, to, next) =>
      link(text, () => {
        this.show(items, from, to);
        this.rows.get(items[next]).focus();
      });
    this.items = items;
    this.rows = new Map(items.slice(first, end).map((item, at) => [item, row(item, at)]));
    setChildren(
      this.element,
      first &&
        extend(`${numberText(first)} before these`, Math.max(0, first - PAGE_ROWS), end, first - 1),
      [...this.rows.values()],
      end < items.length &&
        extend(`${numberText(items.length - end)} more`, first, end + PAGE_ROWS, end),
      !items.length && html("p", { class: "quiet" }, this.whenEmpty),
    );
    this.mark(this.current, this.isPicked);
  }

  mark(current, isPicked = (_item) => false) {
    Object.assign(this, { current, isPicked });
    for (const [item, row] of this.rows) {
      row.classList.toggle("picked", isPicked(item));
      row.setAttribute("aria-current", item === current);
    }
  }

  /** Scrolls the list, and never the page, which would take the chart out of sight. */
  reveal(item) {
    const at = this.items.indexOf(item);
    if (at < 0) return;
    if (!this.rows.has(item)) this.show(this.items, at - (at % PAGE_ROWS));
    const [row, list] = [this.rows.get(item), this.element];
    list.scrollTop = clamp(
      list.scrollTop,
      row.offsetTop + row.offsetHeight - list.clientHeight,
      row.offsetTop,
    );
  }
}

function conflictCells(conflict) {
  return [
    html(
      "span",
      {},
      html("span", { class: "time" }, timeText(conflict.time)),
      " ",
      html("span", { class: "kind" }, KINDS[conflict.kind]),
    ),
    html("span", { class: "shortfall" }, shortfallText(conflict)),
    html("span", { class: "pair wide" }, pairText(conflict)),
    html("span", { class: "where wide quiet" }, placeText(conflict)),
  ];
}

function startFilter(id, field, all, keysOf) {
  const counts = grouped(conflicts.flatMap(keysOf), (key) => key);
  const named = [...counts].map(([key, { length }]) => ({
    key,
    name: `${KINDS[key] ?? key.name} (${numberText(length)})`,
  }));
  const choices = named.sort(byName).map(({ name, key }) => [name, key]);
  const show = offer(byId(id), [[all, null], ...choices], (key) => update({ [field]: key }));
  watch([field], () => show(state[field]));
}

/** On a narrow screen the lists are below the charts. */
function scrollToChart() {
  const { top, bottom } = byId("line").getBoundingClientRect();
  const inSight = Math.min(bottom, innerHeight) - Math.max(top, 0);
  if (inSight < Math.min(bottom - top, innerHeight) * 0.9)
    byId("line").scrollIntoView({ block: "nearest" });
}

function startConflictList() {
  const choose = (conflict) => {
    showConflict(conflict);
    if (conflict.to || hasHolds) return scrollToChart();
    byId("platform-chart").querySelector(".ring")?.scrollIntoView({ block: "nearest" });
  };
  const list = new PagedList(
    "conflict-list",
    conflictCells,
    choose,
    conflicts.length ? "No conflict passes these filters." : "There are no conflicts.",
  );
  byId("filters").hidden = byId("conflict-count").hidden = !conflicts.length;
  startFilter("filter-kind", "onlyKind", "All kinds", (conflict) => conflict.kind);
  startFilter("filter-place", "onlyPlace", "All places", ({ place, to = place }) => [
    ...new Set([place, to]),
  ]);
  startFilter("filter-train", "onlyTrain", "All trains", (conflict) => conflict.involved);
  watch([...FILTERS, "isPrinting"], () => {
    list.show(conflicts.filter(passesFilters));
    const share =
      list.items.length < conflicts.length ? `${numberText(list.items.length)} of ` : "";
    byId("conflict-count").textContent =
      share +
      counted(conflicts.length, "conflict") +
      (data.revision ? " in the plan, before rescheduling" : "");
  });
  watch(["conflict", "train", "list"], () => {
    list.mark(state.conflict, (conflict) => conflict.involved.includes(state.train));
    list.reveal(state.conflict ?? state.train?.conflicts.find(passesFilters));
  });
}

function changeCells(train) {
  const { losses, calls } = train.change;
  const reasons = losses.slice(0, 2).map((loss) => loss.text);
  if (losses.length > 2) reasons.push(`and ${losses.length - 2} more`);
  for (const [field, word] of [
    ["platform", "at"],
    ["track", "from"],
  ]) {
    const moved = calls.filter((call) => takesOther(call, field));
    const more = moved.length > 1 ? ` and ${moved.length - 1} more` : "";
    if (moved.length)
      reasons.push(`takes ${field} ${moved[0][field]} ${word} ${moved[0].place.name}${more}`);
  }
  return [
    html("b", {}, train.name),
    html("span", {}, changeText(train)),
    html("span", { class: "wide quiet" }, reasons.join("; ") || journeyText(train)),
  ];
}

function startChangeList() {
  const choose = (train) => {
    showTrain(train);
    scrollToChart();
  };
  const list = new PagedList("late-list", changeCells, choose, "Every train runs as planned.");
  const order = [...changedTrains].sort(
    ({ change: a }, { change: b }) => b.cancelled - a.cancelled || b.delay - a.delay,
  );
  watch(["isPrinting"], () => list.show(order));
  watch(["train", "list"], () => {
    list.mark(state.train);
    list.reveal(state.train);
  });
}

function startLists() {
  const [changes, clashes] = byId("tabs").children;
  changes.hidden = !data.revision;
  changes.textContent = `Changed ${numberText(changedTrains.length)}`;
  clashes.textContent = `Conflicts ${numberText(conflicts.length)}`;
  watch(["list", "isPrinting"], () => {
    byId("late").hidden = !data.revision || !(state.list === "late" || state.isPrinting);
    byId("conflicts").hidden = !(state.list === "conflicts" || state.isPrinting);
  });
  startChangeList();
  startConflictList();
}
