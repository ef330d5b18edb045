// How far a server's memory rises while a gigabyte passes through it to a slow reader.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { withContestants } from "../harness/contestant.mjs";
import { figure, printTable } from "../harness/report.mjs";

const GIGABYTE = 1e9;
const ALLOWED_GROWTH = 100e6;
const READER_BYTES_PER_MS = 250e3;

function gigabyte() {
  const chunk = randomBytes(100_000);
  return Readable.from(new Array(GIGABYTE / chunk.length).fill(chunk));
}

/** Reads nothing for a second, and then more slowly than loopback can write. Gives the number of bytes. */
async function drainSlowly(stream) {
  const due = performance.now() + 1000;
  let bytes = 0;
  for await (const { length } of stream) {
    bytes += length;
    const early = due + bytes / READER_BYTES_PER_MS - performance.now();
    if (early > 10) await sleep(early);
  }
  return bytes;
}

const get =
  (path, encoding = "identity") =>
  async (url) =>
    drainSlowly((await fetch(url + path, { headers: { "accept-encoding": encoding } })).body);

async function upload(url) {
  const [response] = await once(gigabyte().pipe(request(`${url}/proxy/x`, { method: "POST" })), "response");
  return Number(await text(response));
}

const TRANSFERS = {
  "c.write and c.flush": get("/flush"),
  "a returned stream": get("/stream"),
  "c.download": get("/download"),
  mount: get("/mount"),
  "mount with gzip": get("/mount", "gzip"),
  "proxy, an answer": get("/proxy/x"),
  "proxy, an upload": upload,
};

function growthDuring(label, settings) {
  return withContestants(new URL("server.mjs", import.meta.url), ["toolips"], async ({ toolips }) => {
    const moved = await TRANSFERS[label](await toolips.ask("listen", settings));
    if (moved !== GIGABYTE) throw new Error(`${label} moved ${moved} bytes of ${GIGABYTE}.`);
    const growth = await toolips.ask("growth");
    if (growth >= ALLOWED_GROWTH) process.exitCode = 1;
    return [label, figure(growth / 1e6) + (growth >= ALLOWED_GROWTH ? " (too much)" : "")];
  });
}

export async function run() {
  const upstream = createServer(async (incoming, outgoing) => {
    if (incoming.method === "GET") gigabyte().pipe(outgoing);
    else outgoing.end(`${await drainSlowly(incoming)}`);
  });
  await once(upstream.listen(0, "127.0.0.1"), "listening");
  const folder = mkdtempSync(join(tmpdir(), "toolips-bench-"));
  try {
    // A sparse file, which takes no room on the disk.
    const file = join(folder, "large.txt");
    writeFileSync(file, "");
    truncateSync(file, GIGABYTE);
    const settings = { file, upstream: `http://127.0.0.1:${upstream.address().port}`, bytes: GIGABYTE };
    const rows = [];
    for (const label of Object.keys(TRANSFERS)) rows.push(await growthDuring(label, settings));
    printTable("The rise in resident memory while 1 GB passes", ["", "MB"], rows);
  } finally {
    rmSync(folder, { recursive: true });
    upstream.close().closeAllConnections();
  }
}
