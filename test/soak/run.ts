// npm run soak -- [--pages 10000] [--seconds 600] [--rate 200] [--movers 200] [--rounds 3] [--heap 1024]
// [--transport both|websocket|http]. This process holds the clients. See docs/hardening.md.
import { parseArgs } from "node:util";
import { endure } from "./steady.ts";
import { upheave } from "./upheavals.ts";
import { Tally } from "./visitor.ts";

const flag = (value: number) => ({ type: "string", default: `${value}` }) as const;
const { values } = parseArgs({
  options: {
    pages: flag(10_000),
    seconds: flag(600),
    rate: flag(200),
    heap: flag(1024),
    movers: flag(200),
    rounds: flag(3),
    transport: { type: "string", default: "both" },
  },
});
const { transport, ...given } = values;
const numbers = Object.fromEntries(Object.entries(given).map(([name, text]) => [name, Number(text)]));
for (const [name, value] of Object.entries(numbers)) {
  const least = name === "seconds" || name === "rounds" ? 0 : 1;
  if (!Number.isInteger(value) || value < least) fail(`--${name} takes a whole number from ${least} up.`);
}
const { pages, seconds, rate, heap, movers, rounds } = numbers;
const transports = { websocket: ["websocket"], http: ["http"], both: ["websocket", "http"] }[transport];
if (!transports) fail("--transport takes websocket, http or both.");
// A page that polls has a second connection, to send on.
const most = seconds > 0 ? Math.max(pages, movers) : movers;
const needed = most * (transports.includes("http") ? 2 : 1) + 1000;

// Node has already raised the soft limit to the hard one.
const openFiles = process.report.getReport().userLimits?.open_files.soft;
if (openFiles < needed)
  fail(`${most} pages need ${needed} open files, and the limit is ${openFiles}. Raise ulimit -n.`);

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function conclude({ counts, faults }: Tally, more: object, verdict: string) {
  console.log({ ...counts, ...more });
  if (faults.length > 0) fail(`${faults.length} faults:\n${faults.slice(0, 20).join("\n")}`);
  console.log(verdict);
}

if (seconds > 0) {
  const tally = new Tally();
  await endure({ pages, seconds, rate, heap, transports }, tally, fail);
  conclude(tally, {}, "No event was lost or doubled, and the heap is back where it began.");
}
if (rounds > 0) {
  const [tally, began] = [new Tally(), Date.now()];
  const say = (what: string) => {
    const time = `${Math.round((Date.now() - began) / 1000)} s`.padStart(6);
    console.log(`${time}  after ${what}: ${tally.counts.clicks} clicks, ${tally.faults.length} faults`);
  };
  const more = await upheave({ pages: movers, rounds, heap, transports }, tally, say);
  conclude(tally, more, "No event was lost or doubled through rolls, frozen workers and old snapshots.");
}
process.exit(0);
