// Starts Chromium for a script that browser.tcl runs, and takes the script's notes back to it.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(`${process.env.RAIL_BROWSER_TOOLS}/`)("playwright-core");

export const browser = await chromium.launch({
  executablePath: process.env.RAIL_CHROMIUM,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
  ],
});

export const note = (name, ...values) => console.log([name, ...values.flat()].join("\t"));

/** A tab, and the list of all that it logs, throws, or asks for besides its own file. */
export async function newTab() {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(120000);
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));
  return { page, complaints, open: (path) => page.goto(pathToFileURL(path).href) };
}
