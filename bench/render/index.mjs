// Build plus render, beside the JSX renderers, the template engines and the compilers.
import { interleave, withContestants } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { assertSameTree } from "../harness/same-tree.mjs";
import { data } from "./data.mjs";

const RIVALS = {
  html: ["eta", "marko", "svelte", "hono"],
  blocks: ["eta", "hono"],
  file: ["eta", "hono"],
  builders: ["kita", "hono-jsx", "preact", "react"],
  jsx: ["kita", "hono-jsx", "preact", "react"],
};
const NAMES = [...new Set([...Object.keys(RIVALS), ...Object.values(RIVALS).flat()])];
const ROUNDS = 31;
const SAMPLE_MICROSECONDS = 20_000;

/** Those of `all` that an environment variable lists, or all of them if it is not set. */
function chosen(variable, all) {
  const wanted = process.env[variable]?.split(",") ?? all;
  const unknown = wanted.find((name) => !all.includes(name));
  if (unknown !== undefined) throw new Error(`${variable} names ${unknown}. Choose from: ${all.join(", ")}.`);
  return all.filter((name) => wanted.includes(name));
}

/** Gives the samples by page and by renderer. Each warms up on all its pages, whichever of them are measured. */
async function measure(renderers, pages) {
  const outputs = Object.fromEntries(Object.keys(data).map((page) => [page, {}]));
  for (const [name, renderer] of Object.entries(renderers)) {
    for (const page of await renderer.ask("pages")) {
      outputs[page][name] = await renderer.ask("output", page);
      await renderer.ask("time", page, 10 * SAMPLE_MICROSECONDS);
    }
  }
  const times = {};
  for (const page of pages) {
    const names = Object.keys(outputs[page]);
    if (names.length > 1) assertSameTree(`The ${page} page`, outputs[page]);
    times[page] = await interleave(names, ROUNDS, (name) =>
      renderers[name].ask("time", page, SAMPLE_MICROSECONDS),
    );
  }
  return times;
}

/** The speeds of one renderer against another: from its worst page to its best, and then page by page. */
function speedRow(ours, rival, times) {
  const cells = times.map((page) => (page[ours] && page[rival] ? ratio(page[rival], page[ours]) : ""));
  const speeds = cells.filter(Boolean).map(Number.parseFloat);
  const range = `${Math.min(...speeds).toFixed(2)}–${Math.max(...speeds).toFixed(2)}×`;
  return [`${ours} against ${rival}`, speeds.length > 0 ? range : "", ...cells];
}

export async function run() {
  const names = chosen("RENDERERS", NAMES);
  const pages = chosen("PAGES", Object.keys(data));
  const script = new URL("worker.mjs", import.meta.url);
  const times = Object.values(await withContestants(script, names, (all) => measure(all, pages)));
  printTable(
    "Microseconds of CPU for a page",
    ["", ...pages],
    names.map((name) => [name, ...times.map((page) => (page[name] ? figure(median(page[name])) : ""))]),
  );
  printTable(
    "Speed of toolips",
    ["", "All pages", ...pages],
    names.flatMap((ours) =>
      (RIVALS[ours] ?? [])
        .filter((rival) => names.includes(rival))
        .map((rival) => speedRow(ours, rival, times)),
    ),
  );
}
