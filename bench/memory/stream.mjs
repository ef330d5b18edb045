// How far a server's memory rises while it streams 1 GB to a slow reader in another process.
// Run: npx tsx bench/memory/stream.mjs
import { fork } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const total = 1e9;
const chunkSize = 50_000;
const allowedGrowth = 100e6;
const readerBytesPerSecond = 100e6;

function* chunks() {
  for (let sent = 0; sent < total; sent += chunkSize) yield Buffer.alloc(chunkSize, "x");
}

async function runServer() {
  const { route, start } = await import("toolips/server");
  const app = [
    route("/flush", async (c) => {
      for (const chunk of chunks()) {
        c.write(chunk.toString());
        await c.flush();
      }
    }),
    route("/stream", () => Readable.from(chunks(), { objectMode: false })),
  ];
  const server = await start(app, { port: 0 });
  const before = process.memoryUsage.rss();
  let peak = before;
  setInterval(() => {
    peak = Math.max(peak, process.memoryUsage.rss());
  }, 10);
  process.on("message", () => process.send(peak - before)).on("disconnect", () => process.exit());
  process.send(server.url);
}

/** Reads nothing for a second, then keeps to a pace. Resolves to the bytes read. */
async function readSlowly(url) {
  const [response] = await once(get(url), "response");
  await sleep(1000);
  const began = performance.now();
  let received = 0;
  for await (const chunk of response) {
    received += chunk.length;
    const ahead = (received / readerBytesPerSecond) * 1000 - (performance.now() - began);
    if (ahead > 10) await sleep(ahead);
  }
  return received;
}

async function measure(path) {
  const child = fork(fileURLToPath(import.meta.url), ["server"]);
  try {
    const [url] = await once(child, "message");
    const received = await readSlowly(url + path);
    child.send("report");
    const [growth] = await once(child, "message");
    console.log(`${path}: read ${received / 1e6} MB, server RSS rose ${(growth / 1e6).toFixed(1)} MB`);
    if (received !== total || growth >= allowedGrowth) process.exitCode = 1;
  } finally {
    child.disconnect();
  }
}

if (process.argv[2] === "server") await runServer();
else for (const path of ["/flush", "/stream"]) await measure(path);
