// The soak's first part: one server under a steady, unruly crowd, whose heap must end where it began.
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Crowd } from "./crowd.ts";
import type { Tally } from "./visitor.ts";

const MiB = 1024 * 1024;
/** Compiled code and the tables of Node's own pools grow a little with use. */
const HEAP_ALLOWANCE = 3 * MiB;
/** Longer than the server keeps a page, or a connection that is idle or stalled. */
const DRAIN_LIMIT = 150_000;

export async function endure(
  { pages, seconds, rate, heap, transports },
  tally: Tally,
  fail: (why: string) => never,
) {
  const child = fork(new URL("./server.ts", import.meta.url), {
    execArgv: [...process.execArgv, "--expose-gc", `--max-old-space-size=${heap}`],
  });
  child.on("exit", (code, signal) => fail(`The server ended (${signal ?? code}).`));
  const [url] = await once(child, "message");
  const began = Date.now();
  const watchdog = setTimeout(
    () => fail("A step did not end: an answer never came."),
    seconds * 200 + 400_000,
  );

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
  child.removeAllListeners("exit").disconnect();
  clearTimeout(watchdog);
}
