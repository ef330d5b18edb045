// Transports: both
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isAlive, serveWorkers } from "../../support/processes.ts";
import { wire } from "../../support/wire.ts";

const APP = new URL("../fixtures/slow.ts", import.meta.url);
const PATIENT = { timeout: 60_000 };
const shown = async (client) => (await client.ask("show")).at(-1)[1].split(" in ").map(Number);

test("a roll waits for a slow callback, which runs once even if its socket is cut meanwhile", async () => {
  const folder = mkdtempSync(join(tmpdir(), "toolips-slow-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const log = join(folder, "log");
  const cluster = await serveWorkers(APP, 1, { limits: { stop: 60_000 } });
  const [{ pid }] = cluster.workers;
  const client = await wire(`${cluster.url}/?${new URLSearchParams({ log })}`, { reconnect: true });
  client.fire("slow");
  await expect.poll(() => existsSync(log)).toBe(true);
  const rolled = cluster.roll();
  await expect.poll(() => cluster.workers[0].pid, PATIENT).not.toBe(pid);
  client.socket.terminate();
  // Longer than a worker waits when it has no time left.
  await new Promise((resolve) => setTimeout(resolve, 3500));
  writeFileSync(`${log}.go`, "");
  await rolled;
  expect([await shown(client), readFileSync(log, "utf8")]).toEqual([[1, cluster.workers[0].pid], "ran\n"]);
}, 120_000);

test.for([
  ["after limits.stall", { stall: 1000 }, /has gone \(it did not answer for \d+ ms/],
  ["once too much waits for it", { stall: 600_000 }, /has gone \(it fell \d+ MiB of messages behind/],
])(
  "a frozen worker is replaced %s, and its page goes on",
  { timeout: 120_000 },
  async ([, limits, warning]) => {
    const cluster = await serveWorkers(APP, 2, { limits });
    const client = await wire(`${cluster.url}/`, { reconnect: true });
    await client.ask("more");
    const [, pid] = await shown(client);
    process.kill(pid, "SIGSTOP");
    onTestFinished(() => void (isAlive(pid) && process.kill(pid, "SIGKILL")));
    client.fire("more");
    // The frozen worker may be handed one of these, and keep it for as long as it lives.
    for (let sent = 0; limits.stall > 1000 && sent < 60 && isAlive(pid); sent++) {
      await fetch(`${cluster.url}/flood`, { signal: AbortSignal.timeout(3000) }).catch(() => {});
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    await expect.poll(() => isAlive(pid), { timeout: 30_000 }).toBe(false);
    expect((await shown(client))[0]).toBe(2);
    await expect.poll(() => cluster.workers.length, PATIENT).toBe(2);
    expect(cluster.warnings()).toEqual([expect.stringMatching(warning)]);
  },
);

test("a page whose worker dies goes on at its present address, and each later socket finds it", async () => {
  const cluster = await serveWorkers(APP, 2);
  const client = await wire(`${cluster.url}/week?week=1`, { reconnect: true });
  const [, , pid] = await shown(client);
  client.hello.search = "?week=2";
  process.kill(pid, "SIGKILL");
  await client.until(() => client.hello.life !== "");
  for (const clicks of [1, 2, 3, 4]) {
    expect((await shown(client)).slice(0, 2)).toEqual([2, clicks]);
    client.socket.terminate();
  }
}, 120_000);
