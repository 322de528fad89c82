// What the charts share: the time axis, the names at the side, labels that keep clear of each
// other, and what lies under the pointer.

const AXIS_HEIGHT = 22;
const NAME_HEIGHT = 12;
const CELL = 6; // of the grid in which labels take room
const COLOURS = 6;
const LAYERS = ["grid", "areas", "faint", "trains", "picked", "marks", "labels"];

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `11px ${getComputedStyle(document.documentElement).fontFamily}`;
const textWidth = memoised((text) => ruler.measureText(text).width);

/** A long name loses its middle, since names often differ only at the end. */
function shortened(text, width) {
  if (textWidth(text) <= width) return text;
  const letters = [...text];
  const kept = Math.max(2, Math.floor((letters.length * width) / textWidth(text)) - 2);
  return `${letters.slice(0, kept - Math.ceil(kept / 3)).join("")}…${letters.slice(-Math.ceil(kept / 3)).join("")}`;
}

const tenths = (pixels) => Math.round(pixels * 10) / 10;
const point = (x, y) => `${tenths(x)} ${tenths(y)}`;
const boxPath = (x1, y1, x2, y2) => `M${point(x1, y1)}H${tenths(x2)}V${tenths(y2)}H${tenths(x1)}Z`;
const diamondPath = (x, y, size) =>
  `M${point(x, y - size)}l${size} ${size} ${-size} ${size} ${-size} ${-size}Z`;

/** By type, or else as the chart wishes. Beside a new timetable, what has not changed is grey. */
function colourOf(train, stress, otherwise) {
  if (state.version !== "planned" && !train.change && layerOf(stress) !== "picked") return "muted";
  const types = typesOn(state.corridor);
  const type = types.length > 1 ? types.indexOf(train.type) : otherwise;
  return type < 0 ? "muted" : `colour-${type % COLOURS}`;
}

const longestName = Math.min(
  textWidth(best(places, (place) => place.name.length)?.name ?? ""),
  165,
);

class Plot {
  constructor(element) {
    this.element = element;
    this.targets = [];
  }

  /** Starts a drawing of this height over a window of time. */
  begin(height, window = state) {
    this.window = { from: window.from, to: window.to };
    this.left = Math.round(clamp(longestName + 26, 96, state.width * 0.27));
    this.right = state.width - 20;
    this.top = AXIS_HEIGHT;
    this.bottom = height - AXIS_HEIGHT;
    this.scale = (this.right - this.left) / (window.to - window.from);
    this.targets = [];
    this.batches = new Map();
    this.closures = [];
    this.taken = new Set();
    this.margin = svg("g");
    this.layers = Object.fromEntries(LAYERS.map((name) => [name, svg("g")]));
    const [width, inner] = [this.right - this.left, Math.max(0, this.bottom - this.top)];
    const box = { x: this.left, y: this.top, width, height: inner };
    const clipped = svg(
      "svg",
      { ...box, viewBox: Object.values(box).join(" ") },
      Object.values(this.layers),
    );
    filled(this.element, { height, viewBox: `0 0 ${state.width} ${height}` }, []);
    setChildren(this.element, this.margin, clipped);
  }

  x(time) {
    return this.left + (time - this.window.from) * this.scale;
  }

  timeAt(x) {
    return this.window.from + (x - this.left) / this.scale;
  }

  path(layer, style, d) {
    if (d) this.layers[layer].append(svg("path", { class: style, d }));
  }

  /** Shapes of one style become one path, since a browser's work grows with the elements. */
  shape(layer, style, d) {
    const key = `${layer} ${style}`;
    if (!this.batches.has(key)) this.batches.set(key, { layer, style, parts: [] });
    this.batches.get(key).parts.push(d);
  }

  finish() {
    for (const { layer, style, parts } of this.batches.values())
      this.path(layer, style, parts.join(""));
  }

  /** The multiples of a step that are in the window. */
  ticks(step) {
    return shiftsInto(this.window, 0, 0, step);
  }

  /** Writes the times at these heights, and returns their step. */
  writeTimes(heights) {
    const widest = data.form === "date" ? "0000-00-00" : clockText(Math.round(this.window.to) + 1);
    const step = roundStep((textWidth(widest) + 16) / this.scale);
    for (const time of this.ticks(step)) {
      const text = data.form === "date" && time % DAY === 0 ? dateText(time) : clockText(time);
      const x = Math.min(this.x(time), state.width - textWidth(text) / 2);
      for (const y of heights) this.margin.append(svg("text", { class: "tick", x, y }, text));
    }
    return step;
  }

  timeAxis() {
    const step = this.writeTimes([this.top - 7, this.bottom + 15]);
    const lines = (every) =>
      this.ticks(every)
        .map((time) => `M${point(this.x(time), this.top)}V${this.bottom}`)
        .join("");
    const fine = roundStep(14 / this.scale);
    this.path("grid", "grid", lines(Number.isInteger(step / fine) ? fine : step));
    this.path(
      "grid",
      "grid major",
      lines(step) + boxPath(this.left + 0.5, this.top + 0.5, this.right - 0.5, this.bottom - 0.5),
    );
  }

  /** A name at the side. With a `target`, it can be clicked. */
  name(text, y, style, target) {
    const shown = shortened(text, this.left - 20);
    this.margin.append(
      svg("text", { class: classes("place", style), x: this.left - 12, y: y + 4 }, shown),
    );
    if (target)
      this.box(0, y - NAME_HEIGHT / 2, this.left - 8, y + NAME_HEIGHT / 2, {
        ...target,
        isName: true,
      });
  }

  note(text) {
    const [x, y] = [(this.left + this.right) / 2, (this.top + this.bottom) / 2 + 4];
    this.layers.labels.append(svg("text", { class: "empty", x, y }, text));
  }

  /** Takes the room for a line of this width, if that is free and within the plot. */
  reserve(x, y, width, angle = 0) {
    const cells = [];
    for (let along = -width / 2; along < width / 2 + CELL; along += CELL)
      for (const across of [-4, 0, 4]) {
        const px = x + along * Math.cos(angle) - across * Math.sin(angle);
        const py = y + along * Math.sin(angle) + across * Math.cos(angle);
        const cell = Math.floor(px / CELL) * 65536 + Math.floor(py / CELL);
        if (
          px < this.left ||
          px > this.right ||
          py < this.top ||
          py > this.bottom ||
          this.taken.has(cell)
        )
          return false;
        cells.push(cell);
      }
    for (const cell of cells) this.taken.add(cell);
    return true;
  }

  write(text, x, y, style, angle = 0) {
    const transform = `translate(${point(x, y)}) rotate(${((angle * 180) / Math.PI).toFixed(1)})`;
    this.layers.labels.append(svg("text", { class: `label ${style}`, y: 3.5, transform }, text));
  }

  /** Writes a text around a point if there is room, and tells whether there was. */
  label(text, x, y, style, angle = 0) {
    const width = textWidth(text) * (style.includes("minute") ? 0.6 : 1.05);
    const hasRoom = this.reserve(x, y, width, angle);
    if (hasRoom) this.write(text, x, y, style, angle);
    return hasRoom;
  }

  // A target has `lines(time)` for its tooltip, and may have `pick()`, a `train`, and a `bias`: how
  // many pixels nearer it counts than it is.

  segment(x1, y1, x2, y2, target) {
    this.targets.push({ x1, y1, x2, y2, target, isBox: false });
  }

  box(x1, y1, x2, y2, target) {
    this.targets.push({ x1, y1, x2, y2, target, isBox: true });
  }

  targetAt(x, y, reach) {
    const distance = ({ x1, y1, x2, y2, isBox }) => {
      if (isBox) return Math.hypot(x - clamp(x, x1, x2), y - clamp(y, y1, y2));
      const [dx, dy] = [x2 - x1, y2 - y1];
      const share = clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      return Math.hypot(x - x1 - share * dx, y - y1 - share * dy);
    };
    if (y < this.top - 6 || y > this.bottom + 6) return undefined;
    const near = this.targets.filter(
      (shape) => !shape.target.isName === x > this.left - 4 && distance(shape) <= reach,
    );
    return best(near, (shape) => (shape.target.bias ?? 0) - distance(shape))?.target;
  }

  closure(closure, y1, y2) {
    if (!shiftsInto(this.window, closure.start, closure.end, 0).length) return;
    const [x1, x2] = [
      Math.max(this.x(closure.start), this.left - 2),
      Math.min(this.x(closure.end), this.right + 2),
    ];
    this.path(
      "areas",
      classes("closure", closure.track === null && "whole"),
      boxPath(x1, y1, x2, y2),
    );
    this.box(x1, y1, x2, y2, { lines: () => closureLines(closure), bias: -8 });
    this.closures.push({ text: closureText(closure), x1, x2, y1, y2 });
  }

  /** Once the conflicts have their places, since a name must not hide one. */
  nameClosures() {
    for (const { text, x1, x2, y1, y2 } of this.closures) {
      const [half, middle] = [textWidth(text) * 0.55 + 6, (y1 + y2) / 2];
      const spots = [
        [x1 - half, middle],
        [x2 + half, middle],
        [x1 + half, middle],
        [x2 - half, middle],
        [x1 + half, y1 - 9],
      ];
      spots.some(([x, y]) => this.label(text, x, y, "closed"));
    }
  }

  /** The conflicts that the charts show: those of the list, where the plan is drawn. */
  static marked(among) {
    return state.version === "new" ? [] : among.filter(passesFilters);
  }

  /** A diamond, hollow where a new timetable has solved it. */
  conflict(conflict, x, y) {
    const isPicked = conflict === state.conflict;
    const isAside = state.train
      ? !conflict.involved.includes(state.train)
      : state.conflict && !isPicked;
    const size = isPicked ? 7 : isAside ? 3.5 : state.version === "both" ? 4 : 5.5;
    this.path(
      "marks",
      classes("conflict", state.version === "both" && !isPicked && "solved"),
      diamondPath(x, y, size),
    );
    if (isPicked) this.layers.marks.append(svg("circle", { class: "ring", cx: x, cy: y, r: 13 }));
    this.reserve(x, y, isPicked ? 22 : size);
    this.box(x, y, x, y, conflictTarget(conflict));
  }
}

const layerOf = (stress) => (stress === "faint" ? "faint" : stress ? "picked" : "trains");

function trainTarget(train, detailAt) {
  return {
    train,
    lines: (time) => trainLines(train, detailAt(time)),
    pick: () => pickTrain(train),
  };
}

function conflictTarget(conflict) {
  return { lines: () => conflictLines(conflict), pick: () => pickConflict(conflict), bias: 6 };
}
