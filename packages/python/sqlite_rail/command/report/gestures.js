// The mouse, fingers and keys in a chart.

const ZOOM_STEP = 1.5;
const DRAG_PIXELS = 4;

/** A stairway is a diagonal, so it is zoomed both ways at once. */
function zoom(factor, across = 0.5, down = 0.5) {
  update({ ...zoomTime(factor, across), ...(hasHolds && zoomDistance(factor, down)) });
}

function showTip(lines, event) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  setChildren(
    tip,
    lines.filter(Boolean).map((line) => html("div", {}, line)),
  );
  const isLow = event.clientY + tip.offsetHeight + 20 > innerHeight;
  tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${event.clientY + (isLow ? -tip.offsetHeight - 10 : 16)}px`;
}

function pickNeighbour(plot, step) {
  const inSight = plot.targets.filter((shape) => shape.target.train).sort((a, b) => a.x1 - b.x1);
  const order = [...new Set(inSight.map((shape) => shape.target.train))];
  const at = order.indexOf(state.train);
  if (order.length) pickTrain(order.at(at < 0 ? Math.min(step, 0) : (at + step) % order.length));
}

function listenToKeys(plot, hasDistance) {
  const ofDistance = {
    ArrowUp: () => pan(0, -0.15),
    ArrowDown: () => pan(0, 0.15),
    PageUp: () => update(zoomDistance(ZOOM_STEP)),
    PageDown: () => update(zoomDistance(1 / ZOOM_STEP)),
  };
  const actions = {
    ...(hasDistance && ofDistance),
    ArrowLeft: () => pan(-0.15, 0),
    ArrowRight: () => pan(0.15, 0),
    "+": () => zoom(1 / ZOOM_STEP),
    "=": () => zoom(1 / ZOOM_STEP),
    "-": () => zoom(ZOOM_STEP),
    0: showAll,
    n: () => pickNeighbour(plot, 1),
    p: () => pickNeighbour(plot, -1),
  };
  plot.element.addEventListener("keydown", (event) => {
    const action = actions[event.key] ?? actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

/** Where an event is: in pixels, and as shares of the plot. */
function locate(plot, event) {
  const box = plot.element.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left, event.clientY - box.top];
  return {
    x,
    y,
    across: (x - plot.left) / (plot.right - plot.left),
    down: (y - plot.top) / (plot.bottom - plot.top),
  };
}

/** The plain wheel is left to scroll the page. A touchpad's pinch comes as a wheel with Ctrl. */
function listenToWheel(plot, hasDistance) {
  const turn = (event) => {
    const { across, down } = locate(plot, event);
    const pixels = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey
      ? event.deltaX || event.deltaY
      : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    const factor = Math.exp(clamp(event.deltaY * pixels, -40, 40) / 120);
    if (event.ctrlKey || event.metaKey) {
      if (across < 0 && hasDistance) update(zoomDistance(factor, down));
      else zoom(factor, clamp(across, 0, 1), down);
    } else if (sideways) pan((sideways * pixels) / (plot.right - plot.left), 0);
    else return;
    event.preventDefault();
    showTip(null);
  };
  plot.element.addEventListener("wheel", turn, { passive: false });
}

function listenToPointers(plot, hasDistance) {
  const { element } = plot;
  const pressed = new Map();
  let hasMoved = false;
  const targetOf = (event, { x, y }) => plot.targetAt(x, y, event.pointerType === "touch" ? 14 : 7);
  const hover = (event, at) => {
    const target = targetOf(event, at);
    element.classList.toggle("pointing", !!target?.pick);
    showTip(target?.lines(plot.timeAt(at.x)), event);
  };
  element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    element.setPointerCapture(event.pointerId);
    hasMoved = pressed.size > 0;
    pressed.set(event.pointerId, locate(plot, event));
  });
  element.addEventListener("pointermove", (event) => {
    const [was, at] = [pressed.get(event.pointerId), locate(plot, event)];
    if (!was) return hover(event, at);
    if (!hasMoved && Math.hypot(at.x - was.x, at.y - was.y) < DRAG_PIXELS) return;
    hasMoved = true;
    showTip(null);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    const apart = ({ x, y }) => Math.max(20, Math.hypot(x - other.x, y - other.y));
    pressed.set(event.pointerId, at);
    if (other) zoom(apart(was) / apart(at), clamp(other.across, 0, 1), other.down);
    else pan(was.across - at.across, hasDistance ? was.down - at.down : 0);
  });
  element.addEventListener("pointerup", (event) => {
    if (!pressed.delete(event.pointerId) || hasMoved) return;
    const target = targetOf(event, locate(plot, event));
    if (target) target.pick?.();
    else pickTrain(null);
  });
  element.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  element.addEventListener("pointerleave", () => showTip(null));
}

function interactivePlot(id, hasDistance) {
  const plot = new Plot(byId(id));
  for (const listen of [listenToKeys, listenToWheel, listenToPointers]) listen(plot, hasDistance);
  return plot;
}
