// In Chromium: changes to a table of 1,000 rows beside plain DOM code, and the size of the client.
import { gzipSync } from "node:zlib";
import { launchChromium } from "../harness/chromium.mjs";
import { interleave, withContestants } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { assertSameTree } from "../harness/same-tree.mjs";

const STEPS = { create: "create 1,000 rows", update: "update every tenth", swap: "swap two", clear: "clear" };
const NAMES = ["plain", "toolips"];
const ROUNDS = 21;
const WARM_UP_ROUNDS = 5;

/** Runs in the page: the milliseconds from a click until the table has changed and is laid out. */
async function timeClick(id) {
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 20)));
  const rows = document.getElementById("rows");
  const changed = Promise.withResolvers();
  const observer = new MutationObserver(changed.resolve);
  observer.observe(rows, { childList: true, subtree: true, characterData: true });
  const began = performance.now();
  document.getElementById(id).click();
  await changed.promise;
  void document.body.offsetHeight;
  const time = performance.now() - began;
  observer.disconnect();
  return { time, html: `<table>${rows.outerHTML.replace(/ data-toolips-k="\d+"/g, "")}</table>` };
}

async function compareChanges(browser, url, server) {
  const tabs = {};
  for (const name of NAMES) {
    tabs[name] = await browser.newPage();
    await tabs[name].goto(`${url}/${name}`);
  }
  await tabs.toolips.waitForSelector("[data-toolips=live]", { state: "attached" });
  const take = async (name) => {
    const results = {};
    for (const id of Object.keys(STEPS)) {
      const before = await server.ask("cpuTime");
      results[id] = await tabs[name].evaluate(timeClick, id);
      results[id].cpu = ((await server.ask("cpuTime")) - before) / 1000;
    }
    return results;
  };
  await interleave(NAMES, WARM_UP_ROUNDS, take);
  const samples = await interleave(NAMES, ROUNDS, take);
  const rows = Object.entries(STEPS).map(([id, label]) => {
    assertSameTree(label, Object.fromEntries(NAMES.map((name) => [name, samples[name].at(-1)[id].html])));
    const [plain, ours] = NAMES.map((name) => samples[name].map((results) => results[id].time));
    const cpu = median(samples.toolips.map((results) => results[id].cpu));
    return [label, figure(median(ours)), figure(cpu), figure(median(plain)), ratio(ours, plain)];
  });
  const title = `Milliseconds from a click to the new layout, in Chromium ${browser.version()}`;
  printTable(
    title,
    ["", "toolips, with its round trip", "Its server's CPU", "plain DOM", "Time against plain DOM"],
    rows,
  );
}

async function weighScripts(browser, url) {
  const tab = await browser.newPage();
  const scripts = [];
  tab.on("response", (response) => response.request().resourceType() === "script" && scripts.push(response));
  await tab.goto(`${url}/counter`);
  await tab.evaluate(() => document.getElementById("more").click());
  await tab.waitForSelector("#count:has-text('1')");
  const bodies = await Promise.all(scripts.map((response) => response.body()));
  const total = (size) => bodies.reduce((sum, bytes) => sum + size(bytes), 0).toLocaleString("en");
  const row = [
    bodies.length,
    total(({ length }) => length),
    total((bytes) => gzipSync(bytes, { level: 9 }).length),
  ];
  printTable("All script that a counter page loads", ["Files", "Bytes", "Gzipped"], [row]);
}

export function run() {
  return withContestants(new URL("server.mjs", import.meta.url), ["toolips"], async ({ toolips }) => {
    const url = await toolips.ask("listen");
    const browser = await launchChromium();
    try {
      await compareChanges(browser, url, toolips);
      await weighScripts(browser, url);
    } finally {
      await browser.close();
    }
  });
}
