import { spawn } from "node:child_process";
import nodeCluster from "node:cluster";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath, pathToFileURL } from "node:url";
import { PatternRouter, route, start } from "toolips/server";
import { expect, onTestFinished, test, vi } from "vitest";
import { isAlive, launch, serveWorkers } from "../support/processes.ts";
import { serve } from "../support/serve.ts";

// Each worker compiles the source as it starts, which takes seconds on a loaded machine.
vi.setConfig({ testTimeout: 240_000 });
const BOOT = { timeout: 120_000 };

const APP = new URL("fixtures/workers-app.ts", import.meta.url);

/** One request, by default on a connection of its own. */
function ask(url, options = {}, body = undefined) {
  return new Promise((resolve, reject) => {
    request(url, { agent: false, ...options }, (response) =>
      text(response).then(
        (text) => resolve({ status: response.statusCode, headers: response.headers, text }),
        reject,
      ),
    )
      .on("error", reject)
      .end(body);
  });
}

function folder() {
  const path = mkdtempSync(join(tmpdir(), "workers-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** Makes the app throw as it loads, from the call of the result on. */
function breakable() {
  const flag = join(folder(), "broken");
  vi.stubEnv("BROKEN_IF", flag);
  onTestFinished(() => void vi.unstubAllEnvs());
  return (broken) => (broken ? writeFileSync(flag, "") : rmSync(flag));
}

const pidsOf = (cluster) => cluster.workers.map(({ pid }) => pid);

test("options that cannot work with workers are refused before any process starts", async () => {
  const refusal = (app, options) => start(app, { port: 0, ...options }).catch(({ message }) => message);
  for (const workers of [0, 1.5, -1, "4", Number.NaN, 5000])
    expect(await refusal(APP, { workers })).toMatch(/option workers is .* from 1 to 1024/);
  expect(await refusal({ home: route("/", "") }, { workers: 2 })).toMatch(/needs its URL/);
  expect(await refusal(APP, { workers: 2, router: new PatternRouter() })).toMatch(/option router/);
  expect(await refusal(APP, { workers: 2, tls: { SNICallback() {} } })).toMatch(/tls.SNICallback/);
  expect(await refusal(APP, { workers: 2, prot: 1 })).toMatch(/Did you mean port/);
  expect(await refusal(APP, { workers: 2, port: 70_000 })).toMatch(/option port is 70000/);
});

test("an app that cannot start rejects with its own error", async () => {
  const port = Number(new URL((await serve({ home: route("/", "") })).url).port);
  await expect(serveWorkers(APP, 2, { port })).rejects.toMatchObject({ code: "PORT_TAKEN" });
  await expect(
    serveWorkers(APP, 1, { tls: { cert: "missing.pem", key: "missing.pem" } }),
  ).rejects.toMatchObject({
    code: "BAD_CERTIFICATE",
  });
  breakable()(true);
  await expect(serveWorkers(APP, 1)).rejects.toMatchObject({
    code: "WORKER_FAILED",
    message: expect.stringContaining("This release is broken"),
  });
});

test("a service that rejects fails its worker, and the primary lives", async () => {
  const app = join(folder(), "app.mjs");
  const service = "data:text/javascript,export default async () => { throw new Error('No database'); }";
  writeFileSync(
    app,
    `export const waiter = {
      [Symbol.for("toolips.extension")]: true,
      serves: true,
      onStart: ({ worker }) => new Promise((done) => worker.connect(new URL("${service}")).onMessage(done)),
    };`,
  );
  await expect(serveWorkers(pathToFileURL(app), 1)).rejects.toMatchObject({
    code: "BAD_SERVICE",
    message: expect.stringContaining("No database"),
  });
});

test("a UDP port that the system cannot share is a clear error", async () => {
  // This is how Node tells the primary on Windows.
  const error = Object.assign(new Error("write ENOTSUP"), { code: "ENOTSUP" });
  nodeCluster.once("fork", (worker) => worker.process.emit("error", error));
  await expect(serveWorkers(APP, 1)).rejects.toThrow("Workers cannot share a UDP port");
});

test("workers share the port and a service, and pass requests to one another", async () => {
  const cluster = await serveWorkers(APP, 2, { basePath: "/shop", limits: { body: 3e6 } });
  // The program that called start may fork workers of its own.
  expect(nodeCluster.settings).toMatchObject({ exec: process.argv[1], execArgv: process.execArgv });
  const seen = new Set();
  await expect
    .poll(async () => seen.add(Number((await ask(`${cluster.url}/pid`)).text)))
    .toEqual(new Set(pidsOf(cluster)));
  for (const number of ["1", "2", "3"]) expect((await ask(`${cluster.url}/ticket`)).text).toBe(number);

  const [{ id }] = cluster.workers;
  const forwarded = new Set();
  const statuses = new Set();
  while (forwarded.size < 2) {
    const { text, headers } = await ask(`${cluster.url}/passed/${id}`, { method: "POST" }, Buffer.alloc(2e6));
    expect(JSON.parse(text)).toMatchObject({ worker: id, ip: "127.0.0.1", secure: false, size: 2e6 });
    expect(headers["set-cookie"]).toHaveLength(2);
    forwarded.add(JSON.parse(text).forwarded);
  }
  for (let count = 0; count < 4; count++) {
    const headers = { "content-length": 4e6 };
    statuses.add((await ask(`${cluster.url}/passed/${id}`, { method: "POST", headers })).status);
  }
  expect([...statuses]).toEqual([413]);
  for (const nobody of ["0123456789", "not-a-worker"])
    expect(JSON.parse((await ask(`${cluster.url}/passed/${nobody}`)).text).forwarded).toBe(false);
});

test("a roll under load fails no request, on kept and on new connections", async () => {
  const cluster = await serveWorkers(APP, 4);
  const before = pidsOf(cluster);
  // Taken in turn, no kept connection lies idle for as long as a stopping worker waits on one.
  const agent = new Agent({ keepAlive: true, scheduling: "fifo" });
  onTestFinished(() => agent.destroy());
  const failures = [];
  const served = new Set();
  let rolling = true;
  const load = Array.from({ length: 8 }, async (_, at) => {
    for (let count = 0; rolling && count < 20_000; count++) {
      const answer = await ask(`${cluster.url}/pid`, at % 2 ? { agent } : {}).catch((error) => error);
      if (answer.status === 200) served.add(Number(answer.text));
      else failures.push(answer);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  });
  await cluster.roll();
  await expect.poll(() => served.size).toBe(8);
  rolling = false;
  await Promise.all(load);
  expect(failures).toEqual([]);
  expect(before.filter(isAlive)).toEqual([]);
  expect(cluster.warnings()).toEqual([]);
});

test("a dead worker is replaced, with back-off, and connections wait for it", async () => {
  const setBroken = breakable();
  const cluster = await serveWorkers(APP, 1);
  const [first] = pidsOf(cluster);
  setBroken(true);
  await expect(cluster.roll()).rejects.toThrow("This release is broken");
  expect((await ask(`${cluster.url}/pid`)).text).toBe(`${first}`);

  // The worker is frozen, so this connection is on its way to it when it dies.
  process.kill(first, "SIGSTOP");
  const socket = connect(Number(new URL(cluster.url).port), "127.0.0.1");
  await once(socket, "connect");
  const waiting = ask(`${cluster.url}/pid`, { agent: undefined, createConnection: () => socket });
  await new Promise(setImmediate);
  process.kill(first, "SIGKILL");
  await expect.poll(() => cluster.warnings().length, BOOT).toBeGreaterThan(1);
  setBroken(false);
  expect(cluster.warnings().slice(0, 2)).toEqual([
    `The worker with pid ${first} has gone (SIGKILL). Another starts in 100 ms.`,
    "A worker could not start the app: This release is broken. Another starts in 200 ms.",
  ]);
  const second = Number((await waiting).text);
  expect(pidsOf(cluster)).toEqual([second]);

  expect((await ask(`${cluster.url}/quit`)).text).toBe("bye");
  await expect.poll(() => isAlive(second)).toBe(false);
  expect((await ask(`${cluster.url}/pid`)).status).toBe(200);
});

test("the primary's lines go through the app's Logger, and are printed if no worker can take them", async () => {
  const setBroken = breakable();
  const app = await launch(new URL("fixtures/logged-app.ts", import.meta.url), { workers: 1 });
  const entries = () => (app.output().match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
  const pid = Number((await ask(`${app.url}/pid`)).text);
  const started = { level: "info", message: "The workers have started", primary: app.child.pid };
  await expect.poll(entries).toContainEqual({ ...started, workers: expect.stringMatching(`^${pid}:`) });

  setBroken(true);
  app.child.kill("SIGHUP");
  await expect
    .poll(entries, BOOT)
    .toContainEqual({ level: "warn", message: expect.stringContaining("roll has stopped") });
  expect(app.output().match(/^[^{\n].*/gm)).toEqual([`serving ${app.url}`]);

  process.kill(pid, "SIGKILL");
  await expect.poll(app.output).toContain(`toolips: The worker with pid ${pid} has gone`);
});

test("the primary prints its table, rolls on SIGHUP and drains on SIGTERM", async () => {
  const TMPDIR = folder();
  const app = await launch(APP, { workers: 1 }, { TMPDIR });
  const [, primary, worker] = /^process +pid +id\nprimary +(\d+)\nworker 1 +(\d+) +[\da-f]{10}$/m.exec(
    app.output(),
  );
  expect(Number(primary)).toBe(app.child.pid);
  expect((await ask(`${app.url}/pid`)).text).toBe(worker);

  app.child.kill("SIGHUP");
  await expect.poll(app.output, BOOT).toMatch(/The workers are now \d+\./);
  expect(isAlive(Number(worker))).toBe(false);

  const held = request(`${app.url}/held`, { method: "POST", agent: false });
  held.write("and ");
  const [response] = await once(held, "response");
  app.child.kill("SIGTERM");
  await expect.poll(() => ask(`${app.url}/pid`).catch(({ code }) => code)).toBe("ECONNREFUSED");
  held.end("ended");
  expect(await text(response)).toBe("begun and ended");
  expect(await app.exited).toEqual([0, null]);
  expect(readdirSync(TMPDIR).filter((name) => name.startsWith("toolips-"))).toEqual([]);
});

test("workers end when their primary is killed", async () => {
  const app = await launch(APP, { workers: 1 });
  // The worker shares the primary's output, which so closes only when both have gone.
  const closed = once(app.child, "close");
  await app.kill();
  expect(await closed).toEqual([null, "SIGKILL"]);
});

test.skipIf(process.platform === "win32")(
  "a worker that was out of file descriptors gets its connection again, and later ones",
  async () => {
    const launcher = fileURLToPath(new URL("fixtures/launch.ts", import.meta.url));
    const node = [process.execPath, "--import", "tsx", launcher, APP.href, '{"port":0,"workers":1}'];
    const primary = spawn("sh", ["-c", 'ulimit -n 512 && exec "$@"', "sh", ...node]);
    onTestFinished(() => void primary.kill("SIGKILL"));
    let output = "";
    primary.stdout.on("data", (chunk) => (output += chunk));
    await expect.poll(() => output, BOOT).toMatch(/serving \S+\n/);
    const [, url] = /serving (\S+)/.exec(output);
    const agent = new Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());
    const { text: pid } = await ask(`${url}/pid`, { agent });
    expect((await ask(`${url}/hoard`, { agent })).text).toBe("EMFILE");
    expect([(await ask(`${url}/pid`)).text, (await ask(`${url}/pid`)).text]).toEqual([pid, pid]);
  },
);

test("workers share the ports of udp and tcp, through a roll, and an app with no routes opens no other", async () => {
  const port = Number(new URL((await serve({ home: route("/", "") })).url).port);
  const app = await launch(new URL("fixtures/services-app.ts", import.meta.url), { workers: 2, port });
  const [udpPort, tcpPort] = app.url.match(/\d+/g).map(Number);
  await expect.poll(app.output, BOOT).toMatch(/^serving \n/m);
  const pids = Array.from(app.output().matchAll(/^worker \d +(\d+)/gm), ([, pid]) => pid);

  const sender = createSocket("udp4");
  onTestFinished(() => void sender.close());
  const packet = async () => {
    sender.send("who", udpPort, "127.0.0.1");
    return `${(await once(sender, "message"))[0]}`;
  };
  const greeting = () =>
    new Promise((resolve) => {
      const socket = connect(tcpPort, "127.0.0.1").on("error", () => {});
      onTestFinished(() => void socket.destroy());
      socket.on("data", (chunk) => resolve(`${chunk}`)).on("close", () => resolve("refused"));
    });
  expect(pids).toContain(await packet());
  const greetings = [await greeting(), await greeting(), await greeting()];
  expect(greetings.sort()).toEqual([...pids.map((pid) => `${pid} 127.0.0.1`).sort(), "refused"]);

  app.child.kill("SIGHUP");
  await expect.poll(app.output, BOOT).toMatch(/The workers are now \d+,\d+\./);
  const successors = /are now (\d+),(\d+)/.exec(app.output()).slice(1);
  expect(successors).toContain(await packet());
  expect(successors).toContain((await greeting()).split(" ")[0]);
  expect(new Set(app.output().match(/ports:\S+/g))).toEqual(new Set([app.url]));
  app.child.kill("SIGTERM");
  expect(await app.exited).toEqual([0, null]);
});

test("workers open each other's sealed cookies, with no secret set", async () => {
  const { url } = await serveWorkers(APP, 2);
  const { headers, text } = await ask(`${url}/sealed`);
  const { pid } = JSON.parse(text);
  const cookie = headers["set-cookie"][0].split(";")[0];
  const fromOther = async () => {
    const answer = JSON.parse((await ask(`${url}/sealed`, { headers: { cookie } })).text);
    return answer.pid !== pid && answer.by;
  };
  await expect.poll(fromOther, BOOT).toBe(pid);
});
