import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { button, p } from "toolips/components";
import { proxy } from "toolips/extensions";
import { MobileConnection, route } from "toolips/server";
import { Session } from "toolips/session";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { ask, folder, gate, serve, upstream } from "./support.ts";

async function echo(req, res) {
  const body = Buffer.concat(await req.toArray()).toString();
  res.end(JSON.stringify({ method: req.method, url: req.url, headers: req.headers, body }));
}

async function before(handler, options?) {
  const up = await upstream(handler);
  const server = await serve({ all: proxy("/*", up.url, options) });
  return {
    up,
    server,
    seen: async (path, options?) => JSON.parse((await ask(server.url, path, options)).text),
  };
}

/** An address where nothing listens. A client socket holds its port, so that no other server can get it. */
async function down() {
  const { port } = new URL((await upstream(echo)).url);
  const holder = connect({ port: Number(port), host: "127.0.0.1", localAddress: "127.0.0.1" });
  onTestFinished(() => void holder.destroy());
  await once(holder, "connect");
  return { url: `http://127.0.0.1:${holder.localPort}` };
}

test("method, path, query and body arrive as sent, with who asked", async () => {
  const { server, seen } = await before(echo, { headers: { "X-Key": "k", cookie: undefined } });
  const headers = { "x-forwarded-for": "203.0.113.9", forwarded: "for=x", "x-real-ip": "x", cookie: "a=1" };
  const got = await seen("/a%20b/c%2Fd/?x=1&x=%26", { method: "PUT", body: "tea", headers });
  const { host } = new URL(server.url);
  expect(got).toMatchObject({ method: "PUT", url: "/a%20b/c%2Fd/?x=1&x=%26", body: "tea" });
  expect(got.headers).toMatchObject({
    host,
    "x-key": "k",
    "x-forwarded-for": "127.0.0.1",
    "x-forwarded-host": host,
    "x-forwarded-proto": "http",
  });
  expect(Object.keys(got.headers).filter((name) => /^(forwarded|x-real-ip|cookie)$/.test(name))).toEqual([]);
  expect((await seen("/")).url).toBe("/");
});

test("hop-by-hop headers are dropped both ways, and the rest are kept", async () => {
  const { server } = await before((req, res) => {
    res.writeHead(418, {
      connection: "x-inner",
      "x-inner": "1",
      "proxy-authenticate": "Basic",
      "set-cookie": ["a=1", "b=2"],
    });
    return echo(req, res);
  });
  const sent = {
    connection: "x-hop, x-forwarded-for, content-length",
    "x-hop": "1",
    te: "trailers",
    "proxy-authorization": "x",
    "content-length": 4,
  };
  const { status, headers, text } = await ask(server.url, "/", {
    method: "DELETE",
    body: "body",
    headers: sent,
  });
  const got = JSON.parse(text);
  expect([status, headers["set-cookie"], got.body]).toEqual([418, ["a=1", "b=2"], "body"]);
  expect([headers["x-inner"], headers["proxy-authenticate"], headers["content-type"]]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(
    Object.keys(got.headers).filter((name) => /^(x-hop|te|proxy-.*|x-forwarded-for)$/.test(name)),
  ).toEqual(["x-forwarded-for"]);
});

test("a visitor cannot choose the host, nor leave the upstream's path", async () => {
  const paths: string[] = [];
  const named = await upstream((req, res) => res.end(void paths.push(req.url)));
  const other = await upstream((_, res) => res.end("other"));
  const server = await serve({ all: proxy("/*", `${named.url}/public/`) });
  const { host } = new URL(other.url);
  const tries = [
    other.url,
    `//${host}/`,
    `/\\${host}/`,
    `/@${host}/`,
    "/../admin",
    "/%2e%2e/admin",
    "/..%2fadmin",
    "/a/..%5c..%5cadmin",
    "/..;/admin",
  ];
  for (const path of tries) {
    expect((await ask(server.url, path, { headers: { host, "x-forwarded-host": host } })).text).not.toBe(
      "other",
    );
  }
  expect(paths.length).toBeGreaterThan(0);
  expect(paths.filter((path) => !path.startsWith("/public/") || path.includes(".."))).toEqual([]);
});

test("strip removes a prefix, and the upstream's redirects lead back through the proxy", async () => {
  const up = await upstream((req, res) =>
    res.writeHead(302, { location: `${req.headers["x-to"]}`, "x-url": req.url }).end(),
  );
  const server = await serve(
    { api: proxy("/api/*", `${up.url}/v1`, { strip: "/api" }) },
    { basePath: "/base" },
  );
  const cases = {
    [`${up.url}/v1/next?a=1`]: "/base/api/next?a=1",
    "/v1/next": "/base/api/next",
    next: "next",
    "https://example.test/v1/": "https://example.test/v1/",
  };
  for (const [to, location] of Object.entries(cases)) {
    const { headers } = await ask(new URL(server.url).origin, "/base/api/users?b=2", {
      headers: { "x-to": to },
    });
    expect(headers).toMatchObject({ location, "x-url": "/v1/users?b=2" });
  }
});

test.each([
  ["/v1", "location", "http://shop.test/v1/dir/?n=O'Brien#top", "/api/dir/?n=O'Brien#top"],
  ["/v1", "location", "//SHOP.test:80/v1/dir/", "/api/dir/"],
  ["/v1", "location", "http://shop.test:PORT/v1/dir/", "/api/dir/"],
  ["/v1", "location", "https://shop.test/v1/dir/", "https://shop.test/api/dir/"],
  ["/v1", "location", "http://shop.test/login", "http://shop.test/login"],
  ["/v1", "location", "http://shop.test:1/v1/", "http://shop.test:1/v1/"],
  ["", "location", "http://shop.test/dir/", "/api/dir/"],
  ["", "location", "http://shop.test/api/dir/", "http://shop.test/api/dir/"],
  ["/v1", "content-location", "/v1/a.json", "/api/a.json"],
  ["/v1", "refresh", "5; url=http://shop.test/v1/dir/", "5; url=/api/dir/"],
])("an upstream at %j that says %s: %s leads to %s", async (own, name, said, seen) => {
  const up = await upstream((req, res) =>
    res.writeHead(301, { [name]: said.replace("PORT", req.socket.localPort) }).end(),
  );
  const server = await serve({ api: proxy("/api/*", up.url + own, { strip: "/api" }) });
  expect((await ask(server.url, "/api/dir", { headers: { host: "shop.test" } })).headers[name]).toBe(seen);
});

test("the path and query keep their spelling, but for dot segments", async () => {
  const up = await upstream((req, res) => res.end(req.url));
  const server = await serve(
    [
      proxy("/*", up.url),
      proxy("/a|b/*", `${up.url}/v1`, { strip: "/a%7Cb" }),
      proxy("/old/*", up.url, { rewrite: (path) => path.replace("/old/~u", "/new") }),
    ],
    { basePath: "/base" },
  );
  const cases = {
    "/base/%7eu/a%2fb?n=O'Brien": "/%7eu/a%2fb?n=O'Brien",
    '/b%61se/{a}//%7C|^/?q="<>"&%zz': '/{a}//%7C|^/?q="<>"&%zz',
    "/base/a?": "/a?",
    "/base?'": "/?'",
    "http://shop.test/base/%7eu?'": "/%7eu?'",
    "/base/a%7cb/%7eu?'": "/v1/%7eu?'",
    "/base/a/%2e%2e/b/./c?'": "/b/c?'",
    "/base/old/%7eu?'": "/new?'",
    "/base/old/%7ev?'": "/old/%7ev?'",
  };
  for (const [sent, seen] of Object.entries(cases))
    expect((await ask(new URL(server.url).origin, sent)).text, sent).toBe(seen);
});

test("an upstream's Vary adds to that of a multi-route", async () => {
  const up = await upstream((_, res) => res.writeHead(200, { vary: "Cookie" }).end());
  const both = route(
    route("/", MobileConnection, "small"),
    route("/", (c) => proxy(c, up.url)),
  );
  expect((await ask((await serve({ both })).url, "/")).headers.vary).toBe("User-Agent, Cookie");
});

test("Max-Forwards counts down for OPTIONS, which is answered here at zero", async () => {
  const { server, seen } = await before(echo);
  const asking = (left) => ({ method: "OPTIONS", headers: { "max-forwards": left } });
  expect((await seen("/", asking(2))).headers["max-forwards"]).toBe("1");
  expect((await ask(server.url, "/", asking(0))).status).toBe(204);
});

test("an upstream that refuses a body and hangs up is heard", async () => {
  const refusal = "HTTP/1.1 413 Too Large\r\nConnection: close\r\nContent-Length: 2\r\n\r\nNo";
  const up = createServer((socket) =>
    socket.on("error", () => {}).once("data", () => socket.pause().write(refusal, () => socket.destroy())),
  );
  await once(up.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void up.close());
  const server = await serve({ all: proxy("/*", `http://127.0.0.1:${up.address().port}`) });
  const body = Buffer.alloc(4_000_000);
  for (let round = 0; round < 10; round++)
    expect(await ask(server.url, "/", { method: "POST", body })).toMatchObject({ status: 413, text: "No" });
  expect(server.errors).toEqual([]);
});

test.each([
  ["shop.test/*", "/", "shop.test", true],
  ["shop.test/*", "/", "front.test", false],
  ["*.shop.test/*", "/", "a.shop.test", true],
  ["*.shop.test/*", "www.shop.test/", "www.shop.test", false],
  ["shop.test/*", "shop.test/admin", "shop.test", false],
  ["/*", "front.test/", "shop.test", true],
  ["/*", "/admin", "shop.test", false],
])(
  "beside a Session, with a proxy at %s and a page at %s, live pages of %s are the upstream's: %s",
  async (pattern, own, host, passed) => {
    const up = await upstream((_, res) => res.end("upstream"));
    new WebSocketServer({ server: up });
    const server = await serve({
      session: new Session(),
      far: proxy(pattern, up.url),
      own: route(own, "front"),
    });
    const headers = { host };
    const socket = new WebSocket(`${server.url}/_toolips/socket`, { headers });
    onTestFinished(() => socket.terminate());
    const answers = [
      await once(socket, "open").then(() => "upstream", String),
      (await ask(server.url, "/_toolips/socket", { method: "POST", headers })).text,
      (await ask(server.url, "/_toolips/live-0.js", { headers })).text,
      (await ask(server.url, "/_toolips/assets/a.0.js", { headers })).text,
    ];
    // An asset that the front lacks goes to any proxy that takes its host.
    const isProxied = host !== "front.test";
    expect(answers.map((answer) => answer === "upstream")).toEqual([passed, passed, passed, isProxied]);
  },
);

test("live pages work on both sides of a proxy by host", async () => {
  const live = (name) => [
    new Session(),
    route("/", () => [p("said"), button("ask").on("click", (cm) => cm.setText("said", name))]),
  ];
  const shop = await serve({ live: live("shop") });
  const front = await serve({ live: live("front"), shop: proxy("shop.test/*", shop.url) });
  for (const name of ["shop", "front"]) {
    await using tab = await visit(front, "/", { headers: { host: `${name}.test` } });
    await tab.click("ask");
    expect(tab.text("said")).toBe(name);
  }
  expect([...front.errors, ...shop.errors]).toEqual([]);
});

test("a handler passes on one request, even after reading its body", async () => {
  const up = await upstream(echo);
  const guard = route("POST /in", async (c) =>
    (await c.text()) === "ok" ? proxy(c, up.url, { rewrite: () => "/out" }) : "no",
  );
  const server = await serve({ guard });
  expect(JSON.parse((await ask(server.url, "/in", { method: "POST", body: "ok" })).text)).toMatchObject({
    url: "/out",
    body: "ok",
  });
});

test("a handler that forgets to wait for the proxy is told so", async () => {
  const up = await upstream(echo);
  const server = await serve({ hasty: route("/", (c) => void proxy(c, up.url)) });
  await ask(server.url, "/");
  await expect.poll(() => server.errors[0]?.message).toContain("Return or await it");
});

test("both bodies stream, past the limit on buffered ones", async () => {
  const { server } = await before((req, res) => req.pipe(res));
  const call = request(server.url, { method: "POST", agent: false });
  call.write("first");
  const [response] = await once(call, "response");
  expect(String((await once(response, "data"))[0])).toBe("first");
  call.end(Buffer.alloc(5_000_000));
  expect(Buffer.concat(await response.toArray()).length).toBe(5_000_000);
});

test("upstreams take turns, and one that is down is passed over, body and all", async () => {
  const [a, b] = await Promise.all(
    ["a", "b"].map((name) => upstream(async (req, res) => res.end(name + (await req.toArray())))),
  );
  const gone = await down();
  const server = await serve({ all: proxy("/*", [gone.url, a.url, b.url]) });
  const answers: string[] = [];
  for (let turn = 0; turn < 6; turn++)
    answers.push((await ask(server.url, "/", { method: "POST", body: "!" })).text);
  expect(new Set(answers)).toEqual(new Set(["a!", "b!"]));
  expect(server.warnings[0]).toContain(`passes over ${gone.url}`);
});

test("an upstream that is down is a 502, and a slow one a 504; only the log names it", async () => {
  const [slow, gone] = [await upstream(() => {}), await down()];
  const server = await serve({
    slow: proxy("/slow", slow.url, { timeout: 100 }),
    gone: proxy("/gone", gone.url),
  });
  const answers = [await ask(server.url, "/gone"), await ask(server.url, "/slow")];
  expect(answers.map(({ status }) => status)).toEqual([502, 504]);
  expect(answers.map(({ text }) => text).join()).not.toContain("127.0.0.1");
  expect(server.errors.map((error) => error.cause.message)).toEqual([
    expect.stringMatching(`${gone.url}.*ECONNREFUSED`),
    expect.stringMatching(`${slow.url}.*within 100 ms`),
  ]);
});

test("a POST that an upstream may have seen is not sent twice", async () => {
  let seen = 0;
  const hangUp = (req) => req.socket.destroy(void seen++);
  const server = await serve({
    all: proxy("/*", [(await upstream(hangUp)).url, (await upstream(hangUp)).url]),
  });
  expect([(await ask(server.url, "/", { method: "POST" })).status, seen]).toEqual([502, 1]);
});

test.each([
  ["is cut off", (res) => res.destroy()],
  ["falls silent", () => {}],
])("an answer that %s is cut off for the visitor too, and logged", async (_, then) => {
  const { open, opened } = gate();
  const { server, up } = await before((_req, res) => res.write("half", () => opened.then(() => then(res))), {
    idleTimeout: 500,
  });
  const response = await fetch(server.url);
  open();
  await expect(response.text()).rejects.toThrow();
  await expect
    .poll(() => server.errors.map((error) => error.message))
    .toEqual([expect.stringContaining(up.url)]);
});

test.each([false, true])(
  "a visitor who leaves frees the upstream quietly (answer begun: %s)",
  async (begun) => {
    const [arrived, closed, leave] = [gate(), gate(), new AbortController()];
    const { server } = await before((_, res) =>
      arrived.open(res.on("close", closed.open) && begun && res.write("x")),
    );
    const answer = fetch(server.url, { signal: leave.signal }).catch(() => {});
    await (begun ? answer : arrived.opened);
    leave.abort();
    await closed.opened;
    await server.stop();
    expect(server.errors).toEqual([]);
  },
);

test("WebSockets pass through, end with the server, and are refused with a status", async () => {
  const [up, gone] = [await upstream(echo), await down()];
  const sockets = new WebSocketServer({ server: up, verifyClient: ({ req }) => req.url !== "/private" });
  sockets.on("connection", (socket, req) =>
    socket.on("message", (data) => socket.send(`${req.url} ${data}`)),
  );
  const server = await serve({ all: proxy("/*", up.url), gone: proxy("/gone", gone.url) });
  const refusal = async (path) => (await once(new WebSocket(server.url + path), "error"))[0].message;
  expect([await refusal("/private"), await refusal("/gone")]).toEqual([
    expect.stringContaining("401"),
    expect.stringContaining("502"),
  ]);
  const socket = new WebSocket(`${server.url}/chat?room=1`, "talk");
  await once(socket, "open");
  socket.send("hi");
  expect([socket.protocol, String((await once(socket, "message"))[0])]).toEqual(["talk", "/chat?room=1 hi"]);
  await Promise.all([server.stop(), once(socket, "close")]);
  await expect.poll(() => sockets.clients.size).toBe(0);
});

test("a client that offers HTTP/2 is proxied as a plain request, with its body", async () => {
  const { seen } = await before(echo);
  const got = await seen("/", {
    method: "POST",
    body: "tea",
    headers: { connection: "Upgrade", upgrade: "h2c" },
  });
  expect([got.body, got.headers.upgrade]).toEqual(["tea", undefined]);
});

test("an https upstream must have a certificate that is trusted", async () => {
  const root = folder();
  const make =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", make.split(" "), { cwd: root, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(root, name)));
  const url = (await upstream(undefined, createSecureServer({ key, cert }, echo))).url.replace(
    "http",
    "https",
  );
  const server = await serve({ trusted: proxy("/yes", url, { ca: cert }), unknown: proxy("/no", url) });
  expect(JSON.parse((await ask(server.url, "/yes")).text).headers.host).toBe(new URL(url).host);
  expect((await ask(server.url, "/no")).status).toBe(502);
});

test("a proxy that points at itself ends in a 508", async () => {
  const server = await serve({ loop: route("/", (c) => proxy(c, server.url)) });
  expect((await ask(server.url, "/")).status).toBe(508);
});

test.each(["localhost:3000", "file:///etc", "http://a.test/?q", []])(
  "%j is refused as an upstream",
  (target) => {
    expect(() => proxy("/*", target)).toThrow(/upstreams? of proxy must be/);
  },
);
