// How far a proxy's memory rises while 1 GB passes through it to a slow reader, in each direction.
// Run: npx tsx bench/memory/proxy.mjs
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { drainSlowly, GIGABYTE, isServer, measure, serveMeasured } from "./rss.mjs";

function gigabyte() {
  const chunk = randomBytes(100_000);
  return Readable.from(new Array(GIGABYTE / chunk.length).fill(chunk));
}

if (isServer) {
  const { proxy } = await import("toolips");
  await serveMeasured([proxy("/*", process.argv[3])]);
} else {
  const upstream = createServer(async (req, res) => {
    if (req.method === "GET") gigabyte().pipe(res);
    else res.end(String(await drainSlowly(req)));
  });
  await once(upstream.listen(0, "127.0.0.1"), "listening");
  const target = `http://127.0.0.1:${upstream.address().port}`;
  const answerOf = async (call) => (await once(call, "response"))[0];

  await measure("answer", import.meta.url, target, async (url) =>
    drainSlowly(await answerOf(request(url).end())),
  );
  await measure("upload", import.meta.url, target, async (url) =>
    Number(await text(await answerOf(gigabyte().pipe(request(url, { method: "POST" }))))),
  );
  upstream.close().closeAllConnections();
}
