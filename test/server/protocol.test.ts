// What RFC 9110 and RFC 9112 ask of a server.
import { once } from "node:events";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { Extension, HttpError, MobileConnection, route } from "toolips/server";
import { describe, expect, onTestFinished, test } from "vitest";
import { ask, upstream } from "../extensions/support.ts";
import { serve } from "../support/serve.ts";
import { exchange, gate, open, Reports, text } from "./clients.ts";

const post = (length: number, more = "") =>
  `POST / HTTP/1.1\r\nHost: a.test\r\nContent-Length: ${length}\r\n${more}\r\n`;

describe("the target and its host", () => {
  const app = [
    route("a.test/*", (c) => `a ${c.url} ${c.headers.host}`),
    route("b.test/*", (c) => `b ${c.url} ${c.headers.host}`),
  ];

  test("an absolute target names the host, for the router and for a guard that reads the header", async () => {
    const server = await serve(app);
    const answer = await exchange(server, "GET http://b.test:81/x?y", "Host: a.test");
    expect(answer).toMatch(/\r\nb http:\/\/b.test:81\/x\?y b.test:81$/);
    expect(await exchange(server, "GET https://b.test?y", "Host: a.test")).toContain("b http://b.test/?y");
  });

  test.each([
    ["GET /", "Host: a.test\r\nhOST: b.test"],
    ["GET /", "Host: a.test\r\nHost: a.test"],
    ["GET http://me@b.test/", "Host: a.test"],
    ["GET http:///b.test/", "Host: a.test"],
    ["GET http://b.test/", "Host: a b"],
    ["GET *", "Host: a.test"],
  ])("%j with %j is a 400", async (line, headers) => {
    expect(await exchange(await serve(app), line, headers)).toMatch(/^HTTP\S+ 400/);
  });

  test.each(["", "/shop"])("OPTIONS * is answered by the server (basePath %j)", async (basePath) => {
    expect(await exchange(await serve(app, { basePath }), "OPTIONS *", "Host: a.test")).toMatch(
      /^HTTP\S+ 204/,
    );
  });

  test.each([
    ["/a|b", "/a|b", "/a%7cb"],
    ["/a%7Cb", "/a|b", "/a%7Cb"],
    ["/a[0]", "/a[0]", "/a%5B0%5D"],
    ["/a%5b0%5d/:x", "/a[0]/1", "/a%5B0%5D/1"],
    ["/a^b", "/a%5Eb", "/a^b"],
    ["/:x|:y", "/a|b", "/a%7Cb"],
    ["/%7eu/caf%c3%a9", "/~u/caf%C3%A9", "/%7Eu/caf%c3%a9"],
  ])("the route %s is found as %s and as %s, with one c.path", async (pattern, normal, other) => {
    const server = await serve([route(pattern, (c) => c.path), route("/other", "")]);
    for (const path of [normal, other]) expect((await ask(server.url, path)).text).toBe(normal);
    server.routes.delete(pattern);
    expect((await ask(server.url, normal)).status).toBe(404);
  });
});

describe("Expect: 100-continue", () => {
  const expecting = "Expect: 100-continue\r\n";

  test.each([
    ["a body past the limit", 413, (c) => c.text(), ""],
    ["a form past the limit", 413, (c) => c.form(), "Content-Type: multipart/form-data; boundary=b\r\n"],
    ["a body that the route turns away", 401, () => Promise.reject(new HttpError(401)), ""],
  ])("%s is refused before it is asked for", async (_, status, handler, type) => {
    const client = open(await serve([route("/", handler)]), post(2e9, expecting + type));
    await expect.poll(() => client.received).toContain("\r\n\r\n");
    expect(client.received).toMatch(`HTTP/1.1 ${status}`);
    expect(client.received).not.toContain("100 Continue");
    await client.closed;
  });

  test.each([
    ["c.text", (c) => c.text()],
    ["Node's request", async (c) => Buffer.concat(await c.request.toArray())],
    ["a handler that has flushed", (c) => c.flush().then(() => c.text())],
  ])("the body is asked for once when %s reads it", async (_, handler) => {
    const client = open(await serve([route("/", handler)]), post(3, expecting));
    await expect.poll(() => client.received).toMatch(/^HTTP\S+ 100/);
    client.socket.write("tea");
    await expect.poll(() => client.received).toMatch(/^HTTP\S+ 100 Continue\r\n\r\nHTTP\S+ 200.*tea/s);
  });
});

test("pipelined requests take turns, so a client that reads nothing cannot pile up answers", async () => {
  const large = Buffer.alloc(32 * 1024 * 1024);
  const sockets = [];
  const server = await serve([
    route("/", (c) => sockets.push(c.request.socket) && large),
    route("/ping", ""),
  ]);
  const flood = "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n".repeat(20_000);
  open(server, flood).socket.pause();
  await expect.poll(() => sockets.length).toBeGreaterThan(0);
  for (let round = 0; round < 3; round++) await text(server, "/ping");
  expect(sockets.length).toBe(5);
  expect(sockets[0].bytesRead).toBeLessThan(flood.length / 2);
});

test("a pipelined request sees what the one before it did, however many there are", async () => {
  let count = 0;
  const server = await serve([
    route("POST /", async (c) => (await c.text()) && void count++),
    route("GET /", () => `<${count}>`),
  ]);
  const pair = `${post(1)}+GET / HTTP/1.1\r\nHost: a.test\r\n\r\n`;
  const client = open(server, `${pair.repeat(1500)}${post(0, "Connection: close\r\n")}`);
  await client.closed;
  expect(client.received.match(/<\d+>/g)).toEqual(Array.from({ length: 1500 }, (_, at) => `<${at + 1}>`));
});

test("a sender that reads only after its last byte still gets an early refusal", async () => {
  const server = await serve([route("/", (c) => c.text())]);
  const body = Buffer.alloc(12_000_000);
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1").pause();
  onTestFinished(() => void socket.destroy());
  socket.on("error", () => {}).write(post(body.length, "Connection: close\r\n"));
  expect(await new Promise((resolve) => socket.write(body, resolve))).toBeFalsy();
  expect(String(Buffer.concat(await socket.toArray()))).toMatch(/^HTTP\S+ 413/);
});

test.each([
  [undefined, "timeout=72"],
  [620_000, "timeout=620"],
  [Number.POSITIVE_INFINITY, null],
])("limits.keepAlive of %s is announced as %s", async (keepAlive, announced) => {
  const server = await serve([route("/", "Hi")], { limits: { keepAlive } });
  expect((await fetch(server.url)).headers.get("keep-alive")).toBe(announced);
});

test("an idle connection is closed after limits.keepAlive, and not after limits.stall", async () => {
  const server = await serve([route("/", "Hi")], { limits: { keepAlive: 50 } });
  const patient = await serve([route("/", "Hi")], { limits: { keepAlive: 600_000, stall: 500 } });
  const [kept, dropped] = [patient, server].map((one) => open(one, "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n"));
  await dropped.closed;
  expect([kept.socket.destroyed, kept.received]).toEqual([false, expect.stringMatching(/Hi$/)]);
});

test.each([
  ["id", { partitioned: true }],
  ["__secure-id", {}],
  ["__Http-id", {}],
])("the cookie %s with %j is Secure, or browsers would drop it", async (name, options) => {
  const server = await serve([route("/", (c) => c.setCookie(name, "1", options))]);
  expect((await fetch(server.url)).headers.get("set-cookie")).toContain("; Secure");
});

describe("Vary", () => {
  const headers = { Vary: "Cookie, user-agent" };
  const varyOf = async (handler, more = []) => {
    const both = route(route("/", MobileConnection, "small"), route("/", handler));
    const vary = (await fetch((await serve([both, ...more])).url)).headers.get("vary");
    return vary?.toLowerCase().split(", ").sort();
  };

  test.each([
    ["a Response", () => new Response("x", { headers: { vary: "Cookie" } })],
    ["a Response that repeats a name", () => new Response("x", { headers })],
    ["respond", (c) => c.respond("x", { headers: { Vary: ["Cookie"] } })],
    ["setHeader", (c) => c.setHeader("Vary", "Cookie")],
    ["writeHead", (c) => c.takeOver().writeHead(200, { vary: "Cookie" }).end()],
  ])("of %s adds to that of a multi-route", async (_, handler) => {
    expect(await varyOf(handler)).toEqual(["cookie", "user-agent"]);
  });

  test("of an error adds to what a hook has set", async () => {
    class Cors extends Extension {
      override onRequest(c) {
        c.setHeader("vary", "Origin");
      }
    }
    const refuse = () => Promise.reject(new HttpError(403, "No", { headers: { vary: "Cookie" } }));
    expect(await varyOf(refuse, [new Cors()])).toEqual(["accept", "cookie", "origin", "user-agent"]);
  });

  test("can be * or be removed", async () => {
    expect(await varyOf(() => new Response("x", { headers: { vary: "*" } }))).toEqual(["*"]);
    expect(await varyOf((c) => c.removeHeader("Vary"))).toBeUndefined();
  });
});

describe("length and encoding match the bytes", () => {
  const plain = Buffer.from("tea ".repeat(75));
  const packed = {
    gzip: gzipSync(plain),
    br: brotliCompressSync(plain),
    deflate: deflateSync(plain),
    "gzip, br": brotliCompressSync(gzipSync(plain)),
  };
  const labels = (coding, bytes) => ({
    "content-encoding": coding,
    "content-length": `${bytes.length}`,
    etag: '"1"',
  });
  async function through(coding, bytes, wrap) {
    const up = await upstream((_, response) => response.writeHead(200, labels(coding, bytes)).end(bytes));
    return ask((await serve([route("/", async () => wrap(await fetch(up.url)))])).url, "/");
  }
  const wraps = [(fetched) => fetched, (fetched) => new Response(fetched.body, fetched)];

  test.each(Object.entries(packed))("when fetch has decoded %s", async (coding, bytes) => {
    for (const wrap of wraps) {
      const { headers, text } = await through(coding, bytes, wrap);
      expect([text, headers["content-encoding"], headers.etag]).toEqual([`${plain}`, undefined, 'W/"1"']);
    }
  });

  test("when fetch has left a coding as it was", async () => {
    // One frame that holds "tea" as it is. Newer versions of Node decode it.
    const zstd = Buffer.from("28b52ffd2003190000746561", "hex");
    for (const wrap of wraps) {
      const { headers, bytes } = await through("zstd", zstd, wrap);
      expect(bytes).toEqual(headers["content-encoding"] === "zstd" ? zstd : Buffer.from("tea"));
      expect((await through("other", plain, wrap)).headers).toMatchObject(labels("other", plain));
    }
  });

  test.each([...Object.entries(packed), ["deflate", deflateRawSync(plain)]])(
    "when the app has encoded %s itself",
    async (coding, bytes) => {
      const headers = labels(coding, bytes);
      const trickle = () => Readable.toWeb(Readable.from([...bytes].map((byte) => Buffer.of(byte))));
      for (const body of [() => bytes, trickle]) {
        const server = await serve([route("/", () => new Response(body(), { headers }))]);
        expect(await ask(server.url, "/")).toMatchObject({ headers, bytes });
      }
    },
  );

  test.each(["", "a", "a much longer text"])("when %j replaces a fetched body", async (body) => {
    const headers = { "content-length": "5", "content-encoding": "br" };
    const answer = await ask((await serve([route("/", () => new Response(body, { headers }))])).url, "/");
    expect([answer.text, answer.headers["content-encoding"]]).toEqual([body, undefined]);
  });

  test("and a decoded stream is not held back", async () => {
    const body = new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from("data: 1\n\n")) });
    const answer = () => new Response(body, { headers: { "content-encoding": "br" } });
    const response = await fetch((await serve([route("/", answer)])).url);
    expect(Buffer.from((await response.body.getReader().read()).value).toString()).toBe("data: 1\n\n");
  });

  test.each([3, 9])("or a stream of 4 bytes under a length of %i is cut and reported", async (length) => {
    const reports = new Reports();
    const home = route("/", async function* (c) {
      c.setHeader("content-length", length);
      yield* ["ab", "cd"];
    });
    const client = open(await serve([reports, home]), "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n");
    await expect.poll(() => reports.errors.map((error) => error.code)).toEqual(["BAD_LENGTH"]);
    await client.closed;
    expect(client.received.split("\r\n\r\n")[1]?.length ?? 0).toBeLessThan(length);
  });
});

describe("limits.answer", () => {
  const never = () => gate().opened;
  const silent = () => new Readable({ read() {} });
  async function serving(handler, options?) {
    const reports = new Reports();
    const server = await serve([reports, route("/", handler, options)], { limits: { answer: 50 } });
    return Object.assign(server, { codes: () => reports.errors.map((error) => error.code) });
  }

  test.each([
    ["a stream", silent],
    ["a stream that is promised", async () => silent()],
    ["a stream given to respond", (c) => c.respond(silent())],
    ["a Response", () => new Response(new ReadableStream())],
    [
      "a Response with a length",
      () => new Response(new ReadableStream(), { headers: { "content-length": "1" } }),
    ],
    [
      "a generator",
      async function* () {
        yield await never();
      },
    ],
    ["a download", (c) => c.download(silent(), "a.txt")],
  ])("bounds %s that never begins", async (_, handler) => {
    const server = await serving(handler);
    const response = await fetch(server.url);
    expect([response.status, await response.text()]).toEqual([503, expect.stringContaining("limits.answer")]);
    expect(server.codes()).toEqual(["TIMED_OUT"]);
  });

  test("closes the stream, and ignores code that took the response over and comes late", async () => {
    const [source, taken] = [silent(), []];
    const server = await serving((c) => (c.args.raw ? void taken.push(c.takeOver()) : source));
    for (const path of ["/", "/?raw=1"]) expect(await text(server, path)).toContain("limits.answer");
    taken[0].setHeader("a", "1").writeHead(200).end("late");
    await expect.poll(() => source.destroyed).toBe(true);
    expect(server.codes()).toEqual(["TIMED_OUT", "TIMED_OUT"]);
  });

  test.each([
    ["unread", never],
    ["half read", (c) => once(c.request, "data").then(() => c.request.pause() && never())],
  ])("bounds a handler that hangs with its body %s", async (_, handler) => {
    const client = open(await serving(handler), post(9e6) + "x".repeat(300_000));
    await expect.poll(() => client.received).toMatch(/^HTTP\S+ 503/);
  });

  test("bounds a hook that hangs before a route's upgrade", async () => {
    const server = await serving("", { upgrade() {} });
    await server.extensions.add(Object.assign(new (class extends Extension {})(), { onRequest: never }));
    const client = open(
      server,
      "GET / HTTP/1.1\r\nHost: a.test\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n",
    );
    await expect.poll(() => client.received).toMatch(/^HTTP\S+ 503/);
  });

  test("spares a body that is still arriving, and a stream that has begun", async () => {
    const source = silent();
    source.push("begun ");
    const server = await serving((c) => (c.method === "POST" ? c.text() : c.args.hang ? never() : source));
    const sender = open(server, `${post(3)}t`);
    const streamed = text(server);
    for (let round = 0; round < 3; round++) await text(server, "/?hang=1");
    sender.socket.write("ea");
    source.push("ended");
    source.push(null);
    expect(await streamed).toBe("begun ended");
    await expect.poll(() => sender.received).toMatch(/^HTTP\S+ 200.*tea$/s);
  });
});
