import fc from "fast-check";
import { h1 } from "toolips/components";
import {
  Connection,
  Extension,
  HttpError,
  MobileConnection,
  PatternRouter,
  route,
  Server,
  start,
} from "toolips/server";
import { expect, test } from "vitest";
import { serve } from "../support/serve.ts";
import { exchange, Reports, text } from "./clients.ts";

const iPhone =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148 Safari/604.1";

test("parameters and wildcards arrive decoded, and the most specific path wins", async () => {
  const server = await serve([
    route("/users/:id", (c) => `user ${c.params.id}`),
    route("/users/me", "me"),
    route("/files/*", (c) => `file ${c.params[0]}`),
    route("/café", "coffee"),
  ]);
  expect(await text(server, "/users/J%C3%BCrgen%2F1")).toBe("user Jürgen/1");
  expect(await text(server, "/users/me/")).toBe("me");
  expect(await text(server, "/files/a/b%20c")).toBe("file a/b c");
  expect(await text(server, "/caf%c3%a9")).toBe("coffee");
});

test("any text survives the trip through a parameter", async () => {
  const server = await serve([route("/echo/:text", (c) => c.params.text)]);
  const texts = fc.string({ unit: "grapheme", minLength: 1 }).filter((s) => !/^\.\.?$|\0|^\uFEFF/.test(s));
  const survives = fc.asyncProperty(texts, async (sent) => {
    expect(await text(server, `/echo/${encodeURIComponent(sent)}`)).toBe(sent);
  });
  await fc.assert(survives, { seed: 4, numRuns: 60 });
});

test("every spelling of a path reaches hooks as one", async () => {
  const server = await serve([route("/*", (c) => `<${c.path}>`)]);
  for (const path of ["/%61dmin", "/x/../admin", "/x/%2e%2E/admin", "/./admin", "http://localhost/admin"]) {
    expect(await exchange(server, `GET ${path}`)).toContain("</admin>");
  }
});

test("a malformed path or host is a 400 that names the cause", async () => {
  const server = await serve([route("/*", (c) => c.url.href)]);
  for (const path of ["/%", "/%E0%A4", "/a%00"]) {
    expect(await exchange(server, `GET ${path}`)).toMatch(/^HTTP\/1.1 400.*path is malformed/s);
  }
  expect(await exchange(server, "GET /", "Host: a/b@c")).toMatch(/^HTTP\/1.1 400.*Host header/s);
  expect(await exchange(server, "GET /?off=100%")).toContain("http://localhost/?off=100%");
});

test("a wrong method gets 405 with Allow, and HEAD follows GET", async () => {
  const server = await serve([
    route("GET /items", "list"),
    route("POST /items", "made"),
    route("/any", (c) => c.method),
  ]);
  const refused = await fetch(`${server.url}/items`, { method: "DELETE" });
  expect([refused.status, refused.headers.get("allow")]).toEqual([405, "GET, HEAD, POST"]);
  const options = await fetch(`${server.url}/items`, { method: "OPTIONS" });
  expect([options.status, options.headers.get("allow")]).toEqual([204, "GET, HEAD, POST"]);
  expect(await exchange(server, "HEAD /items")).toMatch(/^HTTP\/1.1 200.*content-length: 4\r\n.*\r\n\r\n$/s);
  expect(await text(server, "/any", { method: "PATCH" })).toBe("PATCH");
});

test("an exact host beats a wildcard host, which beats none", async () => {
  const server = await serve([
    route("/", "<none>"),
    route("*.example.test/*", "<wild>"),
    route("api.example.test/*", "<api>"),
  ]);
  expect(await exchange(server, "GET /", "Host: API.example.test:81")).toContain("<api>");
  expect(await exchange(server, "GET /", "Host: a.b.example.test")).toContain("<wild>");
  expect(await exchange(server, "GET /", "Host: example.test")).toContain("<none>");
});

test("a multi-route picks the most specific kind and says what the choice rests on", async () => {
  class BetaPhone extends MobileConnection {
    greeting = "beta";
    static override matches(c: Connection) {
      return MobileConnection.matches(c) && c.cookies.beta === "1";
    }
  }
  const seen = new Set<Connection>();
  class Watch extends Extension {
    override onRequest(c: Connection) {
      seen.add(c);
    }
  }
  const desktop = route("/", "desktop");
  const beta = route("/", BetaPhone, (c) => `${c.greeting} ${seen.has(c)}`);
  const server = await serve({
    desktop,
    all: route(desktop, route("/", MobileConnection, "phone"), beta),
    w: new Watch(),
  });
  const plain = await fetch(server.url);
  expect([await plain.text(), plain.headers.get("vary")]).toEqual(["desktop", "User-Agent"]);
  expect(await text(server, "/", { headers: { "user-agent": iPhone } })).toBe("phone");
  const chosen = await fetch(server.url, { headers: { "user-agent": iPhone, cookie: "beta=1" } });
  expect([await chosen.text(), chosen.headers.get("vary")]).toEqual(["beta true", "User-Agent, Cookie"]);
  expect(server.routes.size).toBe(1);
});

test("a kind that reads no header adds no Vary, and no matching kind is a 404", async () => {
  class Preview extends Connection {
    static override matches(c: Connection) {
      return "preview" in c.args;
    }
  }
  const server = await serve([route("/", Preview, "draft")]);
  expect((await fetch(`${server.url}/?preview`)).headers.get("vary")).toBeNull();
  expect((await fetch(server.url)).status).toBe(404);
});

test("routes change while serving", async () => {
  const server = await serve([route("/install", (c) => void c.routes.add(route("GET /p/:id", "one")))]);
  await fetch(`${server.url}/install`);
  expect(await text(server, "/p/1")).toBe("one");
  server.routes.add(route("GET /p/:slug", (c) => c.params.slug));
  expect(await text(server, "/p/two")).toBe("two");
  expect([...server.routes].map((r) => [r.pattern, r.method, r.hasParameters])).toEqual([
    ["/install", undefined, false],
    ["GET /p/:slug", "GET", true],
  ]);
  expect([server.routes.delete("GET /p/:id"), server.routes.has("GET /p/:slug")]).toEqual([true, false]);
  expect((await fetch(`${server.url}/p/1`)).status).toBe(404);
});

test("the router can be replaced", async () => {
  class Lenient extends PatternRouter {
    override match(c: Connection) {
      return this.find(c.method, c.hostname, c.path.toLowerCase());
    }
  }
  const server = await serve([route("/about", "about")], { router: new Lenient() });
  expect(await text(server, "/ABOUT")).toBe("about");
});

test("the 404 route answers unknown paths and thrown 404s, and its own failure is a 500", async () => {
  const server = await serve([
    new Reports(),
    route("404", (c) =>
      c.path === "/worse" ? Promise.reject(new Error("no")) : h1({ text: `No ${c.path}` }),
    ),
    route("/gone", () => Promise.reject(new HttpError(404))),
  ]);
  for (const path of ["/nowhere", "/gone"]) {
    const response = await fetch(server.url + path);
    expect([response.status, await response.text()]).toEqual([404, `<h1>No ${path}</h1>`]);
  }
  expect((await fetch(`${server.url}/worse`)).status).toBe(500);
});

test("clashing routes and empty apps fail at start, by name", async () => {
  const app = { byId: route("/u/:id", "a"), more: [route("/u/:name/", "b")] };
  await expect(start(app, { port: 0 })).rejects.toThrow(/byId \("\/u\/:id"\) and more\[0\]/);
  await expect(start({ helper() {} }, { port: 0 })).rejects.toThrow(/exports no route \(it exports helper\)/);
  class Idle extends Extension {
    override onStart() {}
  }
  await expect(start({ idle: new Idle() }, { port: 0 })).rejects.toMatchObject({ code: "NOTHING_TO_SERVE" });
  expect(() => route(route("/", "a"), route("/", "b"))).toThrow(/two routes for Connection/);
  expect(new Server({ default: { home: route("/", "a") } }).routes.size).toBe(1);
});

test.each([
  ["about", /no path/],
  ["get /x", /did you mean GET/],
  ["users/:id", /leading slash/],
  ["/a/:x/:x", /not valid/],
])("the pattern %s is refused with advice", (pattern, advice) => {
  expect(() => route(pattern, "x")).toThrow(advice);
});

test("content that can be served only once is refused as fixed content", () => {
  expect(() => route("/", new Response("x"))).toThrow(/served many times/);
});
