// Makes elements. Text only ever becomes a text node, so no name is taken for markup.

/** @returns {any} */
const byId = (id) => document.getElementById(id);

/** An attribute that is a function listens to the event of its name. */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function setChildren(element, ...children) {
  element.replaceChildren();
  filled(element, {}, children);
}

const classes = (...names) => names.filter(Boolean).join(" ");

const link = (text, click) => html("button", { class: "link", click }, text);

function table(headings, rows) {
  const cells = headings.map((heading) => html("th", { scope: "col" }, heading));
  return html("table", {}, html("thead", {}, html("tr", {}, cells)), html("tbody", {}, rows));
}

function tableRow(attributes, heading, cells) {
  const rest = cells.map((cell) => html("td", {}, cell));
  return html("tr", attributes, html("th", { scope: "row" }, heading), rest);
}

/** Fills a select with pairs of a text and a value. Returns a function that shows a value. */
function offer(select, choices, choose) {
  setChildren(
    select,
    choices.map(([text]) => html("option", {}, text)),
  );
  select.onchange = () => choose(choices[select.selectedIndex][1]);
  return (value) => (select.selectedIndex = choices.findIndex((choice) => choice[1] === value));
}

function pressOnly(group, value) {
  for (const button of group.children) button.setAttribute("aria-pressed", button.value === value);
}

/** Makes many buttons one stop for the Tab key. The arrows, Home and End move among them. */
function roveAmong(container, selector) {
  container.addEventListener("keydown", (event) => {
    const all = [...container.querySelectorAll(selector)];
    const at = all.indexOf(event.target);
    const steps = {
      ArrowUp: -1,
      ArrowLeft: -1,
      ArrowDown: 1,
      ArrowRight: 1,
      Home: -Infinity,
      End: Infinity,
    };
    if (at < 0 || !steps[event.key]) return;
    event.preventDefault();
    all[clamp(at + steps[event.key], 0, all.length - 1)].focus();
  });
  container.addEventListener("focusin", ({ target }) => {
    if (!target.matches(selector)) return;
    container.querySelector(`${selector}[tabindex="0"]`)?.setAttribute("tabindex", -1);
    target.tabIndex = 0;
  });
}

const announce = (text) => (byId("announcement").textContent = text);
