// The soak's second part: visitors go on clicking while workers are rolled and frozen, and Redis goes back in time.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { start } from "toolips";
import { isAlive } from "../support/processes.ts";
import { startRedis } from "../support/redis.ts";
import type { Transport } from "../support/transport.ts";
import { addressOf, type Tally, Visitor } from "./visitor.ts";

const WORKERS = 2;
/** Far longer than a stop waits when it has no time left, and well within `limits.stop`. */
const SLOW = 5000;
const PATIENCE = 120_000;

interface Plan {
  pages: number;
  rounds: number;
  heap: number;
  transports: Transport[];
}

export async function upheave(
  { pages, rounds, heap, transports }: Plan,
  tally: Tally,
  say: (what: string) => void,
) {
  const folder = mkdtempSync(join(tmpdir(), "toolips-soak-"));
  const file = join(folder, "ledger");
  const redis = await startRedis();
  const frozen = new Set<number>();
  process.on("exit", () => {
    for (const pid of frozen) if (isAlive(pid)) process.kill(pid, "SIGKILL");
    redis.process.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  });
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --max-old-space-size=${heap}`;
  Object.assign(process.env, { NODE_OPTIONS, SOAK_REDIS: redis.url, SOAK_LEDGER: file });
  const limits = { stall: 10_000, stop: 60_000 };
  const cluster = await start(new URL("./cluster-app.ts", import.meta.url), {
    workers: WORKERS,
    port: 0,
    limits,
  });
  const visitors: Visitor[] = [];
  for (let seat = 0; seat < pages; seat++)
    visitors.push(
      await Visitor.open(addressOf(cluster.url, seat), tally, transports[seat % transports.length]),
    );

  const ledger = (kind: string) =>
    readFileSync(file, "utf8")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter(([first]) => first === kind);
  const warned = (pattern: RegExp) => ledger("warning").filter(([, text]) => pattern.test(text)).length;

  async function until(what: string, condition: () => unknown) {
    for (const end = Date.now() + PATIENCE; !(await condition()); await sleep(100))
      if (Date.now() > end)
        throw new Error(`The soak waited in vain until ${what}.\n${tally.faults.join("\n")}`);
  }

  /** Every page has had a click answered since now, so each has a process, and a record. */
  async function recover() {
    await until("all workers serve", () => cluster.workers.length === WORKERS);
    const last = visitors.map((visitor) => visitor.click());
    await until("every page answers", () => visitors.every(({ wire }, at) => wire.hello.done >= last[at]));
  }

  const UPHEAVALS = {
    async "a roll during slow callbacks"() {
      // A roll begins by starting a worker, so slow callbacks keep coming until it is over.
      const slowly = setInterval(() => {
        for (const visitor of visitors) if (visitor.isIdle && Math.random() < 0.1) visitor.click(SLOW);
      }, 1000);
      await cluster.roll();
      clearInterval(slowly);
    },
    async "a frozen worker"() {
      const { pid } = cluster.workers[frozen.size % WORKERS];
      frozen.add(pid);
      process.kill(pid, "SIGSTOP");
      await until("the frozen worker is killed", () => !isAlive(pid));
    },
    async "Redis back from a snapshot"() {
      await redis.command("SAVE");
      // The snapshot then has old counts, and owners that have gone.
      await cluster.roll();
      await recover();
      const before = warned(/^Redis answers again/);
      await redis.kill();
      await sleep(1000);
      await redis.start();
      await until("the workers have Redis again", () => warned(/^Redis answers again/) >= before + WORKERS);
    },
  };

  const clicking = setInterval(() => {
    for (const visitor of visitors) {
      const roll = Math.random();
      if (visitor.wire.waiting.size > 20) continue;
      if (roll < 0.001) visitor.cut(Math.random() * 5);
      else if (roll < 0.05) visitor.click();
    }
  }, 100);
  await recover();
  for (let round = 0; round < rounds; round++) {
    for (const [name, upheaval] of Object.entries(UPHEAVALS)) {
      await upheaval();
      await recover();
      say(name);
    }
  }
  clearInterval(clicking);
  const members = () => fetch(`${cluster.url}/members`).then((response) => response.json());
  await until("the room is whole", async () => (await members()) === pages);
  await Promise.all(visitors.map((visitor) => visitor.leave(true)));
  await cluster.stop();
  await redis.remove();

  // A worker that is killed may have begun a callback and not saved it. Only then may that run again.
  const runs = new Map<string, number>();
  let repeated = 0;
  for (const [, click, pid] of ledger("ran")) {
    if (frozen.has(runs.get(click))) repeated++;
    else if (runs.has(click)) tally.faults.push(`The click ${click} ran twice.`);
    runs.set(click, pid);
  }
  const { clicks } = tally.counts;
  if (runs.size !== clicks) tally.faults.push(`${clicks} clicks were made, and ${runs.size} ran.`);
  const expected = /^Redis |^Page state cannot|^The Store (answers|had an older)|\(it did not answer for/;
  for (const [, text] of ledger("fault")) tally.faults.push(text);
  for (const [, text] of ledger("warning"))
    if (!expected.test(text)) tally.faults.push(`A worker warned: ${text}`);
  return { repeated, reclaimed: warned(/had an older record/) };
}
