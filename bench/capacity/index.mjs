// What an open page costs in memory and CPU: on one process, under workers and with Redis. All on loopback.
// It needs redis-server, and three open files a page.
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { text } from "node:stream/consumers";
import { Redis } from "ioredis";
import WebSocket from "ws";
import { printTable } from "../harness/report.mjs";

const PAGES = 4000;
const CLICKS = 5;
const AT_ONCE = 50;

async function ask(url) {
  const [response] = await once(get(url, { agent: false }), "response");
  return { body: await text(response), cookies: response.headers["set-cookie"] };
}

/** Opens a page as a new visitor. The result clicks once, and resolves when the answer has come. */
async function openPage(url, rows) {
  const { body, cookies } = await ask(`${url}/?rows=${rows}`);
  const [, token] = /&quot;token&quot;:&quot;([^&]+)/.exec(body);
  const query = new URLSearchParams({ version: 1, token, tab: "bench", seen: 0, done: 0, sent: 0 });
  const socket = new WebSocket(`${url.replace("http", "ws")}/_toolips/socket?${query}`, {
    origin: url,
    headers: { cookie: cookies[0].split(";")[0] },
  });
  let [events, seen] = [0, 0];
  const waiting = [];
  socket.on("message", (data) => {
    const [kind] = JSON.parse(data);
    if (typeof kind === "number") seen = kind;
    if (kind === "ping") socket.send(`["seen",${seen}]`);
    else waiting.shift()();
  });
  const answer = () => new Promise((resolve) => waiting.push(resolve));
  await answer();
  const click = () => {
    socket.send(JSON.stringify(["event", ++events, seen, "click", ["more"], {}, []]));
    return answer();
  };
  return { click, socket };
}

async function inTurns(count, step) {
  let next = 0;
  const lane = async () => {
    while (next < count) await step(next++);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
}

async function measure({ name, workers = 0, rows = 0, redis }) {
  const server = fork(new URL("server.mjs", import.meta.url), [`${workers}`], {
    execArgv: ["--expose-gc"],
    env: { ...process.env, CAPACITY_REDIS: redis?.url ?? "" },
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  server.on("exit", (code) => code === 0 || process.exit(1));
  const [url] = await once(server, "message");
  async function snapshot() {
    const app = new Map();
    while (app.size < Math.max(workers, 1)) {
      const usage = JSON.parse((await ask(`${url}/usage`)).body);
      if (app.has(usage.pid)) app.get(usage.pid).cpu.after = usage.cpu.after;
      else app.set(usage.pid, usage);
    }
    if (redis) return { app: [...app.values()], store: [await redis.usage()] };
    if (!workers) return { app: [...app.values()], store: [] };
    server.send("usage");
    return { app: [...app.values()], store: (await once(server, "message")).slice(0, 1) };
  }
  const pages = [];
  const open = (count) => inTurns(count, async () => pages.push(await openPage(url, rows)));
  const click = (count) => inTurns(count, (at) => pages[at % pages.length].click());

  // The first pages pay for compiling the code.
  await open(500);
  await click(5000);
  const before = await snapshot();
  await open(PAGES);
  const opened = await snapshot();
  await click(PAGES * CLICKS);
  const clicked = await snapshot();
  for (const { socket } of pages) socket.terminate();
  server.disconnect();
  await once(server, "exit");

  const sum = (usages, read) => usages.reduce((total, usage) => total + read(usage), 0);
  const kib = (side, kind) => {
    const bytes = sum(clicked[side], (one) => one[kind]) - sum(before[side], (one) => one[kind]);
    return Number((bytes / PAGES / 1024).toFixed(1));
  };
  const cpu = (side, from, to, count) =>
    Math.round((sum(to[side], (one) => one.cpu.before) - sum(from[side], (one) => one.cpu.after)) / count);
  return {
    setup: name,
    "heap KiB": kib("app", "heap"),
    "RSS KiB": kib("app", "rss"),
    "store KiB": kib("store", "heap"),
    "open µs": cpu("app", before, opened, PAGES),
    "store open µs": cpu("store", before, opened, PAGES),
    "click µs": cpu("app", opened, clicked, PAGES * CLICKS),
    "store click µs": cpu("store", opened, clicked, PAGES * CLICKS),
  };
}

async function startRedis() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  const child = spawn("redis-server", [
    "--bind",
    "127.0.0.1",
    "--port",
    port,
    "--save",
    "",
    "--dir",
    tmpdir(),
  ]);
  process.on("exit", () => child.kill());
  const url = `redis://127.0.0.1:${port}`;
  // It retries until the server listens.
  const client = new Redis(url).on("error", () => {});
  await client.ping();
  async function usage() {
    const info = await client.info();
    const read = (name) => Number(new RegExp(`^${name}:(.*)`, "m").exec(info)[1]);
    const cpu = (read("used_cpu_sys") + read("used_cpu_user")) * 1e6;
    return { heap: read("used_memory"), cpu: { before: cpu, after: cpu } };
  }
  const stop = () => {
    client.disconnect();
    child.kill();
  };
  return { url, usage, stop };
}

export async function run() {
  const redis = await startRedis();
  const results = [];
  for (const setup of [
    { name: "one process" },
    { name: "one process, 100 rows", rows: 100 },
    { name: "one process, Redis", redis },
    { name: "4 workers", workers: 4 },
  ]) {
    results.push(await measure(setup));
  }
  redis.stop();
  printTable(
    `For one page or one click, over ${PAGES} pages`,
    Object.keys(results[0]),
    results.map(Object.values),
  );
}
