// Times a report in the browser: until its chart is painted, and from a key that zooms until the
// next frame is, without the rasterising that other threads do. Each is the best of several tries,
// in milliseconds.
import { browser, newTab, note } from "../support/browser.mjs";

const [path, tries] = [process.argv[2], Number(process.argv[3])];
const { page, complaints, open } = await newTab();
const best = (times) => Math.min(...times);

/** Presses a key in the chart, if one is given, and returns the times before and after a frame. */
const frame = (key) =>
  page.evaluate(async (key) => {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    if (key)
      document.querySelector("#line-chart").dispatchEvent(new KeyboardEvent("keydown", { key }));
    await new Promise((painted) => setTimeout(painted));
    return [start, performance.now()];
  }, key);

// On a busy machine, the processor time of the page's thread tells more than the clock.
const session = await page.context().newCDPSession(page);
await session.send("Performance.enable", { timeDomain: "threadTicks" });

async function processorTime() {
  const { metrics } = await session.send("Performance.getMetrics");
  return 1000 * metrics.find((metric) => metric.name === "TaskDuration").value;
}

const loads = [];
for (let round = 0; round < tries; round++) {
  await page.goto("about:blank");
  await open(path);
  loads.push((await frame())[1]);
}
note("shown", best(loads));
note("lines", await page.locator("#line-chart .run").count());

// From the whole day down to some minutes, and back.
const keys = [..."0++++++++++----------"];
const [zooms, efforts] = [keys.map(() => []), keys.map(() => [])];
for (let round = 0; round < tries; round++)
  for (const [at, key] of keys.entries()) {
    const before = await processorTime();
    const [start, end] = await frame(key);
    efforts[at].push((await processorTime()) - before);
    zooms[at].push(end - start);
  }
note("zoom", Math.max(...zooms.map(best)));
note("effort", Math.max(...efforts.map(best)));
note("complaints", complaints);
await browser.close();
