// npm run soak -- [--pages 10000] [--seconds 600] [--rate 200] [--transport websocket|http|both].
// This process holds the clients.
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Crowd } from "./crowd.ts";
import { Tally } from "./visitor.ts";

const MiB = 1024 * 1024;
/** Compiled code and the tables of Node's own pools grow a little with use. */
const HEAP_ALLOWANCE = 3 * MiB;
/** Longer than the server keeps a page, or a connection that is idle or stalled. */
const DRAIN_LIMIT = 150_000;

const flag = (value: number) => ({ type: "string", default: `${value}` }) as const;
const { values } = parseArgs({
  options: {
    pages: flag(10_000),
    seconds: flag(600),
    rate: flag(200),
    transport: { type: "string", default: "websocket" },
  },
});
const [pages, seconds, rate] = [values.pages, values.seconds, values.rate].map(Number);
if (![pages, seconds, rate].every((value) => Number.isInteger(value) && value > 0))
  fail("--pages, --seconds and --rate each take a whole number from 1 up.");
const transports = { websocket: ["websocket"], http: ["http"], both: ["websocket", "http"] }[
  values.transport
];
if (!transports) fail("--transport takes websocket, http or both.");
// A page that polls has a second connection, to send on.
const needed = pages * (transports.includes("http") ? 2 : 1) + 1000;

// Node has already raised the soft limit to the hard one.
const openFiles = process.report.getReport().userLimits?.open_files.soft;
if (openFiles < needed)
  fail(`${pages} pages need ${needed} open files, and the limit is ${openFiles}. Raise ulimit -n.`);

const child = fork(new URL("./server.ts", import.meta.url), {
  execArgv: [...process.execArgv, "--expose-gc"],
});
child.on("exit", (code, signal) => fail(`The server ended (${signal ?? code}).`));
const [url] = await once(child, "message");
const tally = new Tally();
const began = Date.now();
const watchdog = setTimeout(() => fail("A step did not end: an answer never came."), seconds * 200 + 400_000);

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function mebibytes(bytes: number) {
  return `${(bytes / MiB).toFixed(1)} MiB`;
}

async function pace() {
  child.send("pace");
  await once(child, "message");
}

async function status(label?: string) {
  child.send(label !== undefined);
  const [now] = await once(child, "message");
  tally.faults.push(...now.faults);
  if (label) {
    watchdog.refresh();
    const time = `${Math.round((Date.now() - began) / 1000)} s`.padStart(6);
    const held = `${now.pages} pages, ${now.sockets} sockets, ${now.clicks} clicks, ${tally.faults.length} faults`;
    console.log(
      `${time}  ${label.padEnd(8)} heap ${mebibytes(now.heap)}, RSS ${mebibytes(now.rss)}, ${held}`,
    );
  }
  return now;
}

/** Waits until the server has let go of everything by itself. */
async function drain(crowd: Crowd, label: string) {
  await crowd.leave();
  const end = Date.now() + DRAIN_LIMIT;
  for (let now = await status(); now.pages + now.sockets > 0 && Date.now() < end; now = await status())
    await sleep(1000);
  const left = await status(label);
  crowd.dispose();
  for (const what of ["pages", "rooms", "sockets"])
    if (left[what] > 0) tally.faults.push(`${left[what]} ${what} were never freed.`);
  return left;
}

// A short round first, so that what loads or compiles on first use is part of the baseline.
const few = new Crowd(url, Math.min(pages, 200), tally, transports);
await few.arrive();
await few.act(5, 400, pace);
const before = await drain(few, "before");

const crowd = new Crowd(url, pages, tally, transports);
await crowd.arrive();
await status("open");
for (let part = 1; part <= 5; part++) {
  await crowd.act(seconds / 5, rate, pace);
  await status(`${part * 20}%`);
  if (tally.faults.length > 0) break;
}
const after = await drain(crowd, "after");

const { faults, counts } = tally;
if (after.clicks !== counts.clicks)
  faults.push(`${counts.clicks} clicks were made, and ${after.clicks} ran.`);
if (after.opened !== after.closed) faults.push(`${after.opened} pages opened, and ${after.closed} closed.`);
if (after.heap - before.heap > HEAP_ALLOWANCE)
  faults.push(`The heap grew by ${mebibytes(after.heap - before.heap)}.`);
console.log(counts);
if (faults.length > 0) fail(`${faults.length} faults:\n${faults.slice(0, 20).join("\n")}`);
console.log("No event was lost or doubled, and the heap is back where it began.");
process.exit(0);
