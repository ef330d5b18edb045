// Runs a server in a process of its own, and measures how far its memory rises during a transfer.
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const GIGABYTE = 1e9;
const ALLOWED_GROWTH = 100e6;
const READER_BYTES_PER_MS = 100e3;

export const isServer = process.argv[2] === "server";

/** In the server's process: serves `app`, and tells its growth when asked. */
export async function serveMeasured(app) {
  const { start } = await import("toolips/server");
  const { url } = await start(app, { port: 0 });
  const samples = [process.memoryUsage.rss()];
  setInterval(() => samples.push(process.memoryUsage.rss()), 10);
  process.on("message", () => process.send(samples.reduce((a, b) => Math.max(a, b)) - samples[0]));
  process.on("disconnect", () => process.exit());
  process.send(url);
}

/** Starts `script` as the server with `argument`. `transfer` gets its address, and gives the bytes moved. */
export async function measure(label, script, argument, transfer) {
  const server = fork(fileURLToPath(script), ["server", argument]);
  const reply = async () => (await once(server, "message"))[0];
  try {
    const bytes = await transfer(await reply());
    server.send("growth");
    const growth = await reply();
    const passed = bytes === GIGABYTE && growth < ALLOWED_GROWTH;
    console.log(
      `${label}: ${bytes / 1e6} MB moved, RSS +${(growth / 1e6).toFixed(1)} MB${passed ? "" : " FAILED"}`,
    );
    if (!passed) process.exitCode = 1;
  } finally {
    server.disconnect();
  }
}

/** Reads a stream more slowly than loopback can fill it, after a pause. Gives the number of bytes. */
export async function drainSlowly(stream) {
  const due = performance.now() + 1000;
  let bytes = 0;
  for await (const { length } of stream) {
    bytes += length;
    const early = due + bytes / READER_BYTES_PER_MS - performance.now();
    if (early > 10) await sleep(early);
  }
  return bytes;
}
