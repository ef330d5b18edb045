import { join } from "node:path";
import { brotliDecompressSync, gunzipSync, gzipSync } from "node:zlib";
import { p } from "toolips/components";
import { Compression, mount, proxy } from "toolips/extensions";
import { route } from "toolips/server";
import { expect, test } from "vitest";
import { ask, folder, gate, serve, upstream } from "./support.ts";

const TEXT = "All work and no play. ".repeat(500);
const DECODE = { br: brotliDecompressSync, gzip: gunzipSync };

async function compressed(app, options?) {
  const server = await serve({ ...app, compression: new Compression(options) });
  const get = (path, accepted = "gzip, br", headers = {}, method = "GET") =>
    ask(server.url, path, { method, headers: { "accept-encoding": accepted, ...headers } });
  return { server, get };
}

test.each([
  ["gzip, deflate, br, zstd", "br"],
  ["gzip", "gzip"],
  ["br;q=0.5, gzip", "gzip"],
  ["*", "br"],
  ["br;q=0, gzip;q=0", undefined],
  ["", undefined],
  [";;,=", undefined],
])("Accept-Encoding: %s gets %s", async (accepted, encoding) => {
  const { get } = await compressed({ home: route("/", () => p({ text: TEXT })) });
  const { headers, bytes } = await get("/", accepted);
  expect([headers["content-encoding"], headers.vary]).toEqual([encoding, "Accept-Encoding"]);
  expect(String(encoding ? DECODE[encoding](bytes) : bytes)).toBe(`<p>${TEXT}</p>`);
  expect(bytes.length < 200).toBe(encoding !== undefined);
});

test("what is small, binary, encoded already or marked no-transform is left alone", async () => {
  const answer =
    (headers, body: string | Buffer = TEXT) =>
    (c) =>
      c.respond(body, { headers });
  const cases = {
    small: () => "hi",
    image: answer({ "content-type": "image/png" }),
    fixed: answer({ "cache-control": "private, no-transform" }),
    packed: answer(
      { "content-type": "text/plain", "content-encoding": "gzip" },
      gzipSync(TEXT, { level: 0 }),
    ),
  };
  const { get } = await compressed({
    all: Object.entries(cases).map(([name, handler]) => route(`/${name}`, handler)),
  });
  for (const name of ["small", "image", "fixed"])
    expect((await get(`/${name}`)).headers["content-encoding"]).toBeUndefined();
  expect(String(gunzipSync((await get("/packed")).bytes))).toBe(TEXT);
});

test("mounted files are compressed, and keep their 304s, ranges and HEAD", async () => {
  const { get } = await compressed(
    { file: mount("/a.js", join(folder({ "a.js": TEXT }), "a.js")) },
    { encodings: ["gzip"] },
  );
  const { headers, bytes } = await get("/a.js");
  expect([String(gunzipSync(bytes)), headers.etag.slice(0, 2)]).toEqual([TEXT, "W/"]);
  expect((await get("/a.js", "gzip", { "if-none-match": headers.etag })).status).toBe(304);
  expect(await get("/a.js", "gzip", { range: "bytes=0-4999" })).toMatchObject({
    status: 206,
    text: TEXT.slice(0, 5000),
  });
  expect(await get("/a.js", "gzip", {}, "HEAD")).toMatchObject({ status: 200, text: "" });
});

test.each([
  ["a compressed answer", TEXT, "gzip", 'W/"1"'],
  ["a small answer", "hi", "gzip", '"1"'],
  ["an answer to a client that takes no encoding", TEXT, "identity", '"1"'],
])("a 304 has the ETag of %s", async (_, body, accepted, etag) => {
  const home = route("/", (c) => {
    c.setHeader("etag", '"1"');
    return c.headers["if-none-match"] || c.headers["if-modified-since"]
      ? c.respond(undefined, { status: 304 })
      : body;
  });
  const { get } = await compressed({ home });
  expect((await get("/", accepted)).headers.etag).toBe(etag);
  expect(await get("/", accepted, { "if-none-match": `"0", ${etag}` })).toMatchObject({
    status: 304,
    headers: { etag },
  });
  if (body === TEXT)
    expect((await get("/", accepted, { "if-modified-since": new Date().toUTCString() })).headers.etag).toBe(
      etag,
    );
});

test("a digest of the bytes before compression is dropped", async () => {
  const { get } = await compressed({
    home: route("/", (c) => c.setHeader("content-digest", "sha-256=:x:") ?? TEXT),
  });
  expect((await get("/")).headers["content-digest"]).toBeUndefined();
});

test("a proxied answer is compressed, and its Vary is added to", async () => {
  const up = await upstream((_, res) =>
    res.writeHead(200, { "content-type": "application/ld+json", vary: "Cookie" }).end(TEXT),
  );
  const { headers, bytes } = await (await compressed({ all: proxy("/*", up.url) })).get("/");
  expect([String(brotliDecompressSync(bytes)), headers.vary]).toEqual([TEXT, "Cookie, Accept-Encoding"]);
});

test.each(["br", "gzip"])("each flush reaches the reader at once under %s", async (encoding) => {
  const { open, opened } = gate();
  const slow = route("/", async (c) => {
    c.write("first");
    await c.flush();
    await opened;
    c.write("second");
  });
  const { server } = await compressed({ slow });
  const response = await fetch(server.url, { headers: { "accept-encoding": encoding } });
  const parts: string[] = [];
  for await (const part of response.body.pipeThrough(new TextDecoderStream())) open(parts.push(part));
  expect([response.headers.get("content-encoding"), parts]).toEqual([encoding, ["first", "second"]]);
});

test("a bad option says what is allowed", () => {
  expect(() => new Compression({ encodings: ["zip" as never] })).toThrow('one of "br", "gzip"');
});
