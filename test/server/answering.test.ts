import { createReadStream, readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { body, button, p, style } from "toolips/components";
import { type Handler, HttpError, route } from "toolips/server";
import { expect, test } from "vitest";
import { serve } from "../support/serve.ts";
import { exchange, gate, open, Reports, text } from "./clients.ts";

async function answerOf(handler: Handler, init?: RequestInit) {
  const reports = new Reports();
  const server = await serve([reports, route("/", handler)]);
  return Object.assign(await fetch(server.url, { redirect: "manual", ...init }), { reports, server });
}

test.each<[string, Handler, string, string]>([
  ["a string", () => "<b>", "text/plain", "<b>"],
  ["zero", () => 0, "text/plain", "0"],
  ["writes", (c) => c.write("a", 1, null, ["b"]), "text/plain", "a1b"],
  ["markup with strings", () => ["<", p({ text: "x" })], "text/html", "&lt;<p>x</p>"],
  ["a written string, then markup", (c) => c.write("<") ?? p(), "text/html", "&lt;<p></p>"],
  ["a string where markup is expected", (c) => c.expectMarkup() ?? "<", "text/html", "&lt;"],
  ["an object", () => ({ a: 1 }), "application/json", '{"a":1}'],
  ["an array of data", () => ["a", 1], "application/json", '["a",1]'],
  ["an empty array", () => [], "application/json", "[]"],
  ["bytes", () => Buffer.from("ab"), "application/octet-stream", "ab"],
  ["a Blob", () => new Blob(["ab"], { type: "text/csv" }), "text/csv", "ab"],
  [
    "a Node stream",
    () => Readable.from([Buffer.from("a"), Buffer.from("b")]),
    "application/octet-stream",
    "ab",
  ],
  ["a web stream", () => new Blob(["ab"]).stream(), "application/octet-stream", "ab"],
  ["a Response", () => Response.json([1]), "application/json", "[1]"],
  [
    "an async generator",
    async function* () {
      yield p();
      yield "<";
    },
    "text/html",
    "<p></p>&lt;",
  ],
  ["Node's own response", (c) => c.response.setHeader("content-type", "a/b").end("own"), "a/b", "own"],
])("%s goes out as its own type", async (_, handler, type, expected) => {
  const response = await answerOf(handler);
  expect([response.headers.get("content-type")?.split(";")[0], await response.text()]).toEqual([
    type,
    expected,
  ]);
  expect(response.reports.errors).toEqual([]);
  expect(await exchange(response.server, "HEAD /")).toMatch(/^HTTP\/1.1 200.*\r\n\r\n$/s);
  expect(response.reports.errors).toEqual([]);
});

test("no answer is a 204, and a lone Style is CSS", async () => {
  expect((await answerOf(() => {})).status).toBe(204);
  expect((await answerOf(() => style("p", { color: "red" }))).headers.get("content-type")).toMatch(
    /^text\/css/,
  );
});

test("a body becomes a document, whose client script is served", async () => {
  const response = await answerOf(() => body(button("b").onClient("click", (cl) => cl.setText("b", "x"))));
  const page = await response.text();
  expect(page).toMatch(/^<!doctype html>/i);
  const script = await fetch(response.server.url + /src="([^"]+)"/.exec(page)?.[1]);
  expect([script.status, script.headers.get("cache-control")]).toEqual([
    200,
    expect.stringContaining("immutable"),
  ]);
});

test("a server callback with no Session is an error that says what to export", async () => {
  const response = await answerOf(() => button("b").on("click", () => {}));
  expect(response.status).toBe(500);
  expect(response.reports.errors[0]?.message).toContain("export const session = new Session()");
});

test("users' text stays text in a header, a cookie and a redirect", async () => {
  const odd = "é\r\nX-Other: 1; Path=/x";
  const { headers, status } = await answerOf((c) => {
    c.setHeader("X-Name", odd);
    c.setCookie("name", odd);
    c.deleteCookie("old");
    c.redirect(`/to?q=${odd}`);
  });
  expect([status, headers.get("x-other")]).toEqual([302, null]);
  expect(decodeURIComponent(headers.get("x-name") ?? "")).toBe(odd);
  expect(decodeURIComponent(headers.get("location") ?? "")).toBe(`/to?q=${odd}`);
  expect(headers.getSetCookie()).toEqual([
    `name=${encodeURIComponent(odd)}; Path=/; HttpOnly; SameSite=Lax`,
    expect.stringMatching(/^old=; Max-Age=0; Path=\//),
  ]);
  const scripted = await answerOf((c) => c.redirect(" java\tscript:alert(1)"), { method: "POST" });
  expect([scripted.status, scripted.headers.get("location")]).toEqual([303, "about:invalid"]);
});

test.each<[string, Handler]>([
  ["BAD_COOKIE", (c) => c.setCookie("a b", "1")],
  ["COOKIE_TOO_LARGE", (c) => c.setCookie("a", "x".repeat(5000))],
  ["BAD_HEADER", (c) => c.setHeader("a:b", "1")],
  ["BAD_STATUS", (c) => c.respond("", { status: 42 })],
  ["BAD_ANSWER", () => new Map()],
  ["BAD_ANSWER", (c) => c.write("a") ?? { b: 1 }],
  ["BAD_CONTENT", () => [p(), { a: 1 }]],
])("a handler's mistake is reported as %s", async (code, handler) => {
  const response = await answerOf(handler);
  expect([response.status, response.reports.errors[0]?.code]).toEqual([500, code]);
});

test("a second answer is reported, and the first stands", async () => {
  const response = await answerOf(
    (c) => c.respond("first", { status: 201, headers: { "X-A": "1" } }) ?? "second",
  );
  expect([response.status, response.headers.get("x-a"), await response.text()]).toEqual([201, "1", "first"]);
  expect(response.reports.errors[0]?.code).toBe("ALREADY_ANSWERED");
});

test("a 500 shows no internals, and drops the headers of the answer that failed", async () => {
  const response = await answerOf((c) => {
    c.setHeader("Cache-Control", "max-age=999");
    c.write("half");
    throw new Error("secret");
  });
  expect([response.status, await response.text()]).toEqual([500, "Internal Server Error"]);
  expect([response.headers.get("cache-control"), response.reports.errors[0]?.message]).toEqual([
    null,
    "secret",
  ]);
});

test("an HttpError's message is escaped for a browser", async () => {
  const response = await answerOf(() => Promise.reject(new HttpError(403, "<script>")), {
    headers: { accept: "text/html" },
  });
  expect(await response.text()).toMatch(/<h1>403 Forbidden<\/h1><p>&lt;script/);
});

test("download names a file in any script, and a missing one is a 404", async () => {
  const response = await answerOf((c) => void c.download(new URL(import.meta.url), "Résumé 日本\r\n.txt"));
  expect(response.headers.get("content-disposition")).toBe(
    `attachment; filename="R_sum_ ____.txt"; filename*=UTF-8''${encodeURIComponent("Résumé 日本__.txt")}`,
  );
  expect(await response.text()).toBe(readFileSync(new URL(import.meta.url), "utf8"));
  const made = await answerOf((c) => c.download(Buffer.from("a,b"), "data.csv"));
  expect([made.headers.get("content-type"), await made.text()]).toEqual(["text/csv; charset=utf-8", "a,b"]);
  const missing = await answerOf((c) => c.download("no/such.file"));
  expect([missing.status, missing.headers.get("content-disposition")]).toEqual([404, null]);
});

test("a stream that cannot be opened is a 500", async () => {
  expect((await answerOf(() => createReadStream("no/such.file"))).status).toBe(500);
});

test("a stream that download refuses is closed, and its own failure does not end the process", async () => {
  const stream = new Readable({ read() {} });
  const response = await answerOf((c) => c.download(stream));
  expect([response.status, stream.destroyed, stream.listenerCount("error")]).toEqual([500, true, 1]);
});

test("an error page does not pass through the encoder of the answer that it replaces", async () => {
  const response = await answerOf((c) => {
    c.setHeader("content-encoding", "gzip");
    c.transformBody(createGzip());
    throw new HttpError(403, "Members only.");
  });
  expect([response.status, await response.text()]).toEqual([403, "Members only."]);
});

test("flush sends a document in parts", async () => {
  const { opened, release } = gate();
  const server = await serve([
    route("/", async (c) => {
      c.write(body(p({ text: "one" })));
      await c.flush();
      await opened;
      return p({ text: "two" });
    }),
  ]);
  const client = open(server, "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n");
  await expect.poll(() => client.received).toContain("<p>one</p>");
  release();
  await expect.poll(() => client.received).toMatch(/<p>two<\/p>.*<\/html>\r\n0\r\n\r\n$/s);
});

test.each<[string, Handler]>([
  [
    "boom",
    async (c) => {
      c.write("a");
      await c.flush();
      throw new Error("boom");
    },
  ],
  [
    "expectMarkup",
    async (c) => {
      c.write("a");
      await c.flush();
      c.write(p());
    },
  ],
  [
    "too late",
    async (c) => {
      await c.flush();
      c.setCookie("a", "1");
    },
  ],
])("a failure after the headers (%s) breaks the answer off", async (message, handler) => {
  const response = await answerOf(handler);
  await expect(response.text()).rejects.toThrow();
  expect(response.reports.errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
});

test("a reader that stops holds the writer back, and its leaving ends the handler quietly", async () => {
  const reports = new Reports();
  const state = { mostBuffered: 0, chunks: 0, aborted: undefined as boolean | undefined };
  const server = await serve([
    reports,
    route("/ping", "pong"),
    route("/", async (c) => {
      const { signal } = c;
      try {
        for (; ; state.chunks++) {
          c.write(new Uint8Array(65536));
          await c.flush();
          state.mostBuffered = Math.max(state.mostBuffered, c.response.writableLength);
        }
      } finally {
        state.aborted = signal.aborted;
      }
    }),
  ]);
  const client = open(server, "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n");
  client.socket.pause();
  await expect.poll(() => state.chunks).toBeGreaterThan(3);
  expect(await text(server, "/ping")).toBe("pong");
  client.socket.destroy();
  await expect.poll(() => state.aborted).toBe(true);
  expect(state.mostBuffered).toBeLessThan(70_000);
  expect(await exchange(server, "HEAD /")).toMatch(/^HTTP\/1.1 200/);
  expect(reports.errors).toEqual([]);
});

test("a handler that never answers gets a 503, and its late answer is dropped", async () => {
  const { opened, release } = gate();
  const reports = new Reports();
  const server = await serve([reports, route("/", () => opened.then(() => "late"))], {
    limits: { answer: 50 },
  });
  expect(await text(server)).toContain("limits.answer");
  release();
  expect(await text(server)).toBe("late");
  expect(reports.errors.map((error) => error.code)).toEqual(["TIMED_OUT"]);
});

test("a slow 404 route answers for a download that is missing", async () => {
  const server = await serve([
    route("/", (c) => c.download("no/such.file")),
    route("404", () => new Promise((resolve) => setImmediate(resolve, "not here"))),
  ]);
  expect(await text(server)).toBe("not here");
});

test("a write to Node's response after its end is reported, and the process lives", async () => {
  const response = await answerOf((c) => void c.takeOver().end("done").write("more"));
  expect([await response.text(), response.reports.errors[0]?.code]).toEqual([
    "done",
    "ERR_STREAM_WRITE_AFTER_END",
  ]);
});

test("the address of a client that has gone is still known", async () => {
  const seen: string[] = [];
  const server = await serve([
    route("/", (c) => {
      seen.push("begun");
      c.onEnd(() => seen.push(c.ip));
      return gate().opened;
    }),
  ]);
  const client = open(server, "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n");
  await expect.poll(() => seen).toHaveLength(1);
  client.socket.destroy();
  await expect.poll(() => seen).toEqual(["begun", "127.0.0.1"]);
});
