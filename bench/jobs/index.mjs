// How long a live counter takes to answer a click: at rest, while Jobs keep every core busy, and while the
// same work runs on the server's own thread. The loads would disturb one another, so they take turns.
import { setTimeout as sleep } from "node:timers/promises";
import { withContestants } from "../harness/contestant.mjs";
import { figure, printTable, quantile } from "../harness/report.mjs";
import { open } from "../live/clients.mjs";

const LOADS = { rest: "at rest", jobs: "the pool is full", inline: "the same work without Jobs" };
const MEASURE_MS = 3000;

function timesUnder(load) {
  return withContestants(new URL("server.mjs", import.meta.url), [load], async ({ [load]: server }) => {
    const client = await open.toolips(await server.ask("listen", load), "/");
    const times = [];
    for (const end = performance.now() + MEASURE_MS; performance.now() < end; await sleep(10)) {
      const began = performance.now();
      await client.click("more");
      times.push(performance.now() - began);
      client.expect();
    }
    await client.close();
    return times;
  });
}

export async function run() {
  const rows = [];
  for (const [load, label] of Object.entries(LOADS)) {
    const times = await timesUnder(load);
    rows.push([label, ...[0.5, 0.99].map((share) => figure(quantile(times, share)))]);
  }
  printTable(
    "Milliseconds to answer a click, beside jobs of 200 ms",
    ["", "Median", "99th percentile"],
    rows,
  );
}
