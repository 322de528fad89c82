// Does a reader's jobs on the pages that report.test has written, and notes what they then show.
import { browser, newTab, note } from "../support/browser.mjs";

const { page, complaints, open } = await newTab();
const { keyboard, mouse } = page;
const folder = process.argv[2];

const texts = (selector) => page.locator(selector).allTextContents();
const count = (selector) => page.locator(selector).count();
const lineCount = (selector) =>
  page.$$eval(
    selector,
    (paths) => paths.flatMap((path) => path.getAttribute("d").match(/M/g)).length,
  );
const span = () => texts("#window");
const shown = (id) => texts(`${id} option:checked`);
const picked = () => texts("#card:not([hidden]) h2");
const figures = () =>
  page.$$eval("#summary div", (all) =>
    all.map((each) => `${each.lastChild.textContent} ${each.firstChild.textContent}`),
  );
const listed = () =>
  page.$$eval("#conflict-list .row", (rows) =>
    rows.map((row) =>
      [".time", ".kind", ".where", ".pair", ".shortfall"]
        .map((part) => row.querySelector(part).textContent)
        .join("|"),
    ),
  );

async function centre(selector) {
  await page
    .locator(selector)
    .first()
    .evaluate((element) => element.scrollIntoView({ block: "nearest" }));
  const { x, y, width, height } = await page.locator(selector).first().boundingBox();
  return [x + width / 2, y + height / 2];
}

const clickOn = async (selector) => mouse.click(...(await centre(selector)));

/** The point on the screen at a share of a path's length. */
const along = (selector, share) =>
  page.$eval(
    selector,
    (path, share) => {
      const { x, y } = path
        .getPointAtLength(path.getTotalLength() * share)
        .matrixTransform(path.getScreenCTM());
      return [x, y];
    },
    share,
  );

async function press(...keys) {
  for (const key of keys) await keyboard.press(key);
}

async function findConflicts() {
  await open(`${folder}/line.html`);
  note("line/list", await listed());
  note("line/summary", await figures());
  note("line/marks", await count("#line-chart .conflict"), await count("#line-chart .closure"));
  for (const [filter, label] of [
    ["kind", "Platform (1)"],
    ["place", "Dunhaven (1)"],
    ["train", "RE 3 (2)"],
  ]) {
    await page.selectOption(`#filter-${filter}`, { label });
    note(
      `filter/${filter}`,
      await texts("#conflict-list .kind"),
      await count("#line-chart .conflict"),
    );
    await page.selectOption(`#filter-${filter}`, { index: 0 });
  }
  await page.selectOption("#station", "Aldmere");
  await clickOn("#conflict-list .row:has-text('Platform')");
  note(
    "list-to-chart",
    await shown("#station"),
    await span(),
    await count(".ring"),
    await texts("#line-chart .label.picked"),
  );
  await page.click("#zoom-all");
  await clickOn("#line-chart .conflict >> nth=-1");
  note("chart-to-list", await texts(".row[aria-current=true] .kind"), await picked());
  await mouse.click(...(await along("#line-chart .run.colour-0.faint", 0.17)));
  note(
    "train-everywhere",
    await picked(),
    await texts(".label.picked"),
    await texts("#conflict-list .picked .pair"),
  );
  note("tooltip", await texts("#tip div"));
}

async function zoomAndPan() {
  await open(`${folder}/line.html`);
  const [x, y] = await centre("#line-chart");
  const spans = await span();
  await mouse.move(x, y);
  await keyboard.down("Control");
  await mouse.wheel(0, -100);
  await keyboard.up("Control");
  await page.waitForFunction(
    (was) => document.querySelector("#window").textContent !== was,
    spans[0],
  );
  spans.push(...(await span()));
  await mouse.down();
  await mouse.move(x - 100, y);
  await mouse.up();
  note("mouse", spans, await span());
  const ticks = (chart) =>
    page.$$eval(`${chart} .tick`, (all) =>
      all.map((tick) => tick.textContent + tick.getAttribute("x")).join(),
    );
  note("one-axis", (await ticks("#line-chart")) === (await ticks("#platform-chart")));
}

async function useKeys() {
  await open(`${folder}/line.html`);
  const stops = [];
  for (let tab = 0; tab < 15; tab++) {
    await press("Tab");
    stops.push(
      await page.evaluate(
        () => document.activeElement.id || document.activeElement.className || "button",
      ),
    );
  }
  note("keys/tab", stops);
  await press("ArrowDown", "Enter");
  note("keys/list", await picked());
  await page.focus("#line-chart");
  await press("0", "+", "+");
  const closer = await span();
  await press("ArrowRight");
  note("keys/chart", closer, await span());
  await press("0", "n", "n");
  const second = await picked();
  await press("Escape");
  note("keys/trains", second, await picked());
  await page.fill("#find", "re 3");
  await press("Enter");
  note("keys/find", await picked());
}

async function planAroundWorks() {
  await open(`${folder}/works.html`);
  const lines = async () =>
    [
      await lineCount("#line-chart .run.changed"),
      await lineCount("#line-chart .run.planned"),
      await count("#line-chart .conflict"),
    ].join(" ");
  note("works/summary", await figures());
  note(
    "works/closure",
    await texts("#line-chart .label.closed"),
    await count("#line-chart .closure"),
  );
  const versions = [await lines()];
  for (const version of ["planned", "new"]) {
    await clickOn(`#versions [value=${version}]`);
    versions.push(await lines());
  }
  note("works/versions", versions);
  await clickOn("#late-list .row:has(b:text-is('C'))");
  note(
    "works/chain",
    await texts(".chain li > span"),
    await count(".chain .chain .chain"),
    await count("#line-chart .wait"),
  );
  note("works/notes", await texts("#notes li"));
  await open(`${folder}/express.html`);
  await clickOn("#late-list .row:has(b:text-is('IC 2'))");
  const calls = await page.locator("#card tbody tr").allInnerTexts();
  note(
    "works/express",
    calls.map((call) => call.split(/\s+/).slice(0, 3).join(" ")),
  );
}

async function studyCapacity() {
  await open(`${folder}/studies.html`);
  note("capacity", await texts("#capacity td button"));
  note("punctuality", await texts("#punctuality div + div tbody tr > :nth-child(-n+2)"));
  await page.click("#capacity td button >> nth=0");
  note("capacity-to-chart", await span());
}

async function printAndNarrow() {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.waitForFunction(
    () => document.querySelector("#line-chart").viewBox.baseVal.width <= 360,
  );
  note("narrow", await page.evaluate(() => document.documentElement.scrollWidth));
  await page.setViewportSize({ width: 1440, height: 900 });
  await open(`${folder}/crowd.html`);
  const rows = [await count("#conflict-list .row")];
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  note(
    "print",
    await count("#conflict-list .row"),
    await page.isVisible("#zoom-in"),
    await page.isVisible("#line-chart"),
  );
  await page.emulateMedia({ media: "screen" });
  await page.evaluate(() => dispatchEvent(new Event("afterprint")));
  await page.click("#conflict-list > .link");
  note("long-list", rows, await count("#conflict-list .row"));
}

async function otherInputs() {
  await open(`${folder}/holds.html`);
  note("stairway", await shown("#corridor"), await texts("#line-chart .place"), await listed());
  await clickOn("#conflict-list .row >> nth=-1");
  note("stairway-conflict", await shown("#corridor"), await count(".ring"));
  for (const name of ["pattern", "dates", "numbers", "digits", "narrowed"]) {
    await open(`${folder}/${name}.html`);
    const whole = [await span(), await lineCount("#line-chart .run")].flat();
    await clickOn("#conflict-list .row");
    note(name, whole, await listed(), await count("#line-chart .glow"));
  }
  await open(`${folder}/stands.html`);
  const [minuteAt] = await centre("#line-chart .minute >> nth=-1");
  const nearestTick = await page.$$eval(
    "#line-chart .tick",
    (ticks, x) => {
      const away = (tick) => Math.abs(tick.getBoundingClientRect().right - x);
      return ticks.sort((a, b) => away(a) - away(b))[0].textContent;
    },
    minuteAt,
  );
  note("last-minute", await texts("#line-chart .minute >> nth=-1"), nearestTick);
  await open(`${folder}/station.html`);
  await clickOn("#conflict-list .row");
  note(
    "station",
    await texts("#platform-chart .place"),
    await texts("#platform-chart .label.picked"),
  );
  await open(`${folder}/names.html`);
  await clickOn("#conflict-list .row");
  note(
    "names",
    await page.title(),
    await listed(),
    await texts("#line-chart .place"),
    await count("script, img"),
  );
}

for (const job of [
  findConflicts,
  zoomAndPan,
  useKeys,
  planAroundWorks,
  studyCapacity,
  printAndNarrow,
  otherInputs,
])
  await job();
note("complaints", complaints);
await browser.close();
