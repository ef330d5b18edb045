// Build plus render, beside the JSX renderers and the template engines.
import { interleave, withContestants } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { assertSameTree } from "../harness/same-tree.mjs";
import { data } from "./data.mjs";

const PAGES = Object.keys(data);
const RIVALS = {
  builders: ["kita", "preact", "react"],
  html: ["eta", "hono"],
  file: ["eta", "hono"],
  blocks: ["eta", "hono"],
};
const NAMES = [...new Set([...Object.keys(RIVALS), ...Object.values(RIVALS).flat()])];
const ROUNDS = 31;
const SAMPLE_MICROSECONDS = 30_000;

async function measure(renderers) {
  for (const page of PAGES) {
    const outputs = {};
    for (const name of NAMES) {
      outputs[name] = await renderers[name].ask("output", page);
      await renderers[name].ask("time", page, 10 * SAMPLE_MICROSECONDS);
    }
    assertSameTree(`The ${page} page`, outputs);
  }
  const times = {};
  for (const page of PAGES) {
    times[page] = await interleave(NAMES, ROUNDS, (name) =>
      renderers[name].ask("time", page, SAMPLE_MICROSECONDS),
    );
  }
  return times;
}

export async function run() {
  const times = await withContestants(new URL("worker.mjs", import.meta.url), NAMES, measure);
  printTable(
    "Microseconds of CPU for a page",
    ["", ...PAGES],
    NAMES.map((name) => [name, ...PAGES.map((page) => figure(median(times[page][name])))]),
  );
  printTable(
    "Speed of toolips",
    ["", ...PAGES],
    Object.entries(RIVALS).flatMap(([ours, rivals]) =>
      rivals.map((rival) => [
        `${ours} against ${rival}`,
        ...PAGES.map((page) => ratio(times[page][rival], times[page][ours])),
      ]),
    ),
  );
}
