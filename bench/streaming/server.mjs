// Serves large answers in each way that toolips can, and watches its own memory.
import { Readable } from "node:stream";
import { Compression, mount, proxy, route, start } from "toolips";
import { answer } from "../harness/contestant.mjs";

const CHUNK = 50_000;
let [before, peak] = [0, 0];

async function listen({ file, upstream, bytes }) {
  function* chunks() {
    for (let sent = 0; sent < bytes; sent += CHUNK) yield Buffer.alloc(CHUNK, "x");
  }
  const app = [
    route("/flush", async (c) => {
      for (const chunk of chunks()) {
        c.write(chunk.toString());
        await c.flush();
      }
    }),
    route("/stream", () => Readable.from(chunks(), { objectMode: false })),
    route("/download", (c) => c.download(file)),
    mount("/mount", file),
    proxy("/proxy/*", upstream),
    new Compression(),
  ];
  const { url } = await start(app, { port: 0 });
  before = process.memoryUsage.rss();
  setInterval(() => {
    peak = Math.max(peak, process.memoryUsage.rss());
  }, 10);
  return url;
}

answer({ listen, growth: () => peak - before });
