// How long a live counter takes to answer a click: at rest, while Jobs keep every core busy, and while the
// same work runs on the server's own thread.
// Run: npx tsx bench/jobs.mjs
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { isMainThread } from "node:worker_threads";

const JOB_MS = 200;
const MEASURE_MS = 5000;

/** The job. This file is also the pool's module. */
export function spin(ms) {
  const end = performance.now() + ms;
  while (performance.now() < end);
}

async function runServer(load) {
  const { button, Jobs, route, Session, start } = await import("toolips");
  const jobs = new Jobs(import.meta.url, { threads: availableParallelism() });
  const home = route("/", () => {
    let count = 0;
    return button("more").on("click", (cm) => cm.setText("more", ++count));
  });
  const { url } = await start({ home, jobs, session: new Session() }, { port: 0 });
  if (load === "jobs") {
    await jobs.map("spin", new Array(jobs.threads * 5).fill(JOB_MS));
    void jobs.map("spin", new Array(10_000).fill(JOB_MS));
  }
  if (load === "inline") setInterval(spin, 0, JOB_MS);
  process.on("disconnect", () => process.exit()).send(url);
}

/** Opens the page as a browser would, and gives a function that clicks and waits for the patch. */
async function openCounter(url) {
  const { WebSocket } = await import("ws");
  const response = await fetch(url);
  const boot = /data-toolips-page="([^"]+)"/.exec(await response.text())[1].replaceAll("&quot;", '"');
  const hello = { version: 1, token: JSON.parse(boot).token, tab: "bench", seen: 0, done: 0, sent: 0 };
  const headers = { origin: url, cookie: response.headers.get("set-cookie").split(";")[0] };
  const socket = new WebSocket(`${url}/_toolips/socket?${new URLSearchParams(hello)}`, { headers });
  await once(socket, "message");
  let [clicks, seen] = [0, 0];
  return async () => {
    socket.send(JSON.stringify(["event", ++clicks, seen, "click", ["more"], {}, []]));
    const patch = JSON.parse((await once(socket, "message"))[0]);
    if (!JSON.stringify(patch[3]).includes(`"${clicks}"`))
      throw new Error(`Not the count: ${JSON.stringify(patch)}`);
    seen = patch[0];
  };
}

async function measure(load) {
  const server = fork(fileURLToPath(import.meta.url), [load]);
  try {
    const click = await openCounter((await once(server, "message"))[0]);
    const times = [];
    for (const end = performance.now() + MEASURE_MS; performance.now() < end; await sleep(10)) {
      const began = performance.now();
      await click();
      times.push(performance.now() - began);
    }
    times.sort((a, b) => a - b);
    const [median, p99] = [0.5, 0.99].map((share) => times[Math.floor(times.length * share)]);
    return { median, p99 };
  } finally {
    server.disconnect();
  }
}

async function compare() {
  const loads = { rest: "at rest", jobs: "pool full", inline: "same work without Jobs" };
  const results = {};
  for (const [load, label] of Object.entries(loads)) {
    results[load] = await measure(load);
    const { median, p99 } = results[load];
    const ratio = (median / results.rest.median).toFixed(1);
    console.log(`${label}: median ${median.toFixed(2)} ms (${ratio}× rest), p99 ${p99.toFixed(2)} ms`);
  }
  if (results.jobs.p99 > results.inline.median / 2) process.exitCode = 1;
}

if (isMainThread) await (process.argv[2] ? runServer(process.argv[2]) : compare());
