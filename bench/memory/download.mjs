// How far a server's memory rises while a slow reader downloads a file of 1 GB.
// Run: npx tsx bench/memory/download.mjs
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { drainSlowly, GIGABYTE, isServer, measure, serveMeasured } from "./rss.mjs";

if (isServer) {
  const { Compression, mount, route } = await import("toolips");
  const file = process.argv[3];
  await serveMeasured([
    mount("/mount", file),
    route("/download", (c) => c.download(file)),
    new Compression(),
  ]);
} else {
  const folder = mkdtempSync(join(tmpdir(), "toolips-bench-"));
  const file = join(folder, "large.txt");
  const get = (path, encoding) => async (url) =>
    drainSlowly((await fetch(url + path, { headers: { "accept-encoding": encoding } })).body);
  try {
    // A sparse file, which takes no room on the disk.
    writeFileSync(file, "");
    truncateSync(file, GIGABYTE);
    await measure("mount", import.meta.url, file, get("/mount", "identity"));
    await measure("c.download", import.meta.url, file, get("/download", "identity"));
    await measure("mount with gzip", import.meta.url, file, get("/mount", "gzip"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
