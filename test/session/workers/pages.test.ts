// Transports: both
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { useBrowser } from "../../support/browser.ts";
import { untilLive } from "../../support/live.ts";
import { serveWorkers } from "../../support/processes.ts";
import { fetchPage, wire } from "../../support/wire.ts";
import { PARTY, partyThrough, shown } from "../party.ts";

const open = useBrowser();

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "party-"));
  vi.stubEnv("PARTY_RUNS", join(folder, "runs"));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  return { folder, runs: () => readFileSync(join(folder, "runs"), "utf8").trim().split("\n") };
}

test("behind four workers a closure counts, its route runs once a view, and its sockets find it", async () => {
  const { runs } = scratch();
  const cluster = await serveWorkers(PARTY, 4);
  const views = Array.from({ length: 12 }, (_, at) => `${at}`);
  const pages = await Promise.all(views.map((view) => fetchPage(`${cluster.url}/closure?view=${view}`)));
  const homeOf = ({ html }) => Number(/id="pid">(\d+)/.exec(html)[1]);
  expect(new Set(pages.map(homeOf)).size).toBeGreaterThan(1);
  for (const page of pages) {
    const client = await wire(page, { reconnect: true });
    for (let click = 0; click < 4; click++) {
      await client.ask("more");
      client.socket.terminate();
    }
    expect(await shown(client)).toBe("4 from 127.0.0.1");
    client.close();
  }
  expect(runs().sort()).toEqual(views.sort());

  const client = await wire(`${cluster.url}/`, { reconnect: true });
  await client.ask("more");
  process.kill(homeOf(client.page), "SIGKILL");
  await client.until(() => client.hello.life !== "");
  const { life } = client.hello;
  const [, pid] = /^1 in (\d+)$/.exec(await shown(client));
  for (let cut = 0; cut < 4; cut++) {
    client.socket.terminate();
    expect([await shown(client), client.hello.life]).toEqual([`1 in ${pid}`, life]);
  }
});

test("a page that is left with no socket is freed, whichever worker hears of it", async () => {
  scratch();
  const cluster = await serveWorkers(PARTY, 2);
  for (let view = 0; view < 6; view++) {
    const client = await wire(`${cluster.url}/closure?view=${view}`);
    // Workers take connections in turn, so one more makes the notice land on the other.
    if (view % 2) await client.leave({ body: "malformed" });
    expect(await client.leave()).toBe(204);
    await expect.poll(() => client.closed?.code).toBe(4000);
  }
});

test("over TLS, a page's sockets and uploads reach its own worker", async () => {
  const { folder, runs } = scratch();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const args =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=localhost";
  execFileSync("openssl", [...args.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
  const cluster = await serveWorkers(PARTY, 2, {
    tls: { cert: pathToFileURL(cert), key: readFileSync(key) },
  });
  expect(cluster.url).toMatch(/^https:/);

  const tab = await open(undefined, { ignoreHTTPSErrors: true });
  await tab.addInitScript(() => {
    window.WebSocket = class extends WebSocket {
      constructor(url) {
        super(url);
        window.socket = this;
      }
    };
  });
  await tab.goto(`${cluster.url}/closure?view=only`);
  await untilLive(tab);
  for (const count of ["1", "2", "3", "4"]) {
    await tab.evaluate(() => window.socket.close());
    await tab.click("#more");
    await expect.poll(() => tab.textContent("#count")).toBe(count);
    await tab.setInputFiles("#pick", { name: count, mimeType: "text/plain", buffer: Buffer.alloc(300_000) });
    await expect.poll(() => tab.textContent("#got")).toBe(`300000 bytes at ${count}`);
  }
  expect(runs()).toEqual(["only"]);
});

test("with four workers that are killed and rolled, no click is lost and no draft", async () => {
  const cluster = await serveWorkers(PARTY, 4);
  const kill = async (random) => {
    const { pid } = cluster.workers[Math.floor(random() * cluster.workers.length)];
    process.kill(pid, "SIGKILL");
    await expect.poll(() => cluster.workers.map((worker) => worker.pid)).not.toContain(pid);
  };
  const whole = () => expect.poll(() => cluster.workers.length, { timeout: 60_000 }).toBe(4);
  await partyThrough(cluster.url, open, [kill, kill, whole, () => cluster.roll(), kill, whole]);
}, 480_000);
