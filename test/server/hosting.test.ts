import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Server as HttpServer } from "node:http";
import { get } from "node:https";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import express from "express";
import fastify from "fastify";
import { limits } from "toolips/components";
import { type Connection, Extension, HttpError, route, Server, start } from "toolips/server";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { serve } from "../support/serve.ts";
import { gate, holdSweeps, open, Reports, text } from "./clients.ts";

const sockets = new WebSocketServer({ noServer: true });
function greet(c: Connection, socket: Duplex, head: Buffer) {
  sockets.handleUpgrade(c.request, socket, head, (ws) => ws.send(`${c.path} ${c.secure}`));
}
class Greeter extends Extension {
  override onRequest(c: Connection) {
    if (c.arg("deny") !== undefined) throw new HttpError(403);
  }
  override onUpgrade(c: Connection, socket: Duplex, head: Buffer) {
    if (c.path === "/faulty") throw new Error("boom");
    if (c.path === "/ws") greet(c, socket, head);
    return c.path === "/ws";
  }
}
const app = () => [
  new Greeter(),
  new Reports(),
  route("/", (c) => `${c.path} ${c.href("/x")}`),
  route("POST /echo", (c) => c.text()),
  route("/login", (c) => c.setCookie("a", "1") ?? c.redirect("/")),
  route("/room/:id", "plain", { upgrade: greet }),
];
async function greeting(url: string, options = {}) {
  const ws = new WebSocket(url.replace("http", "ws"), options);
  onTestFinished(() => ws.terminate());
  return String((await once(ws, "message"))[0]);
}
async function listening(http: HttpServer) {
  if (!http.listening) await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void http.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(http.address() as AddressInfo).port}` };
}

test("basePath holds routes, cookies, redirects and sockets, and nothing outside it", async () => {
  const server = await serve(app(), { basePath: "shop/" });
  const { origin } = new URL(server.url);
  expect([server.url, await text(server, "")]).toEqual([`${origin}/shop`, "/ /shop/x"]);
  expect((await fetch(server.url, { headers: { accept: "text/html" } })).url).toBe(`${origin}/shop/`);
  const { headers } = await fetch(`${server.url}/login`, { redirect: "manual" });
  expect([headers.get("location"), headers.get("set-cookie")]).toEqual([
    "/shop/",
    expect.stringContaining("Path=/shop;"),
  ]);
  for (const path of ["/", "/shopping"]) expect((await fetch(origin + path)).status).toBe(404);
  expect(await greeting(`${server.url}/ws`)).toBe("/ws false");
  await expect(greeting(`${origin}/ws`)).rejects.toThrow("404");
});

test("a route takes upgrades once onRequest lets them pass, and a failing hook is a 500", async () => {
  const server = await serve(app());
  expect(await greeting(`${server.url}/room/1`)).toBe("/room/1 false");
  await expect(greeting(`${server.url}/room/1?deny`)).rejects.toThrow("403");
  await expect(greeting(`${server.url}/faulty`)).rejects.toThrow("500");
});

test("an upgrade that nothing takes is answered as a plain request, with its body", async () => {
  const head =
    "POST /echo HTTP/1.1\r\nHost: a.test\r\nConnection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 5";
  const client = open(await serve(app()), `${head}\r\n\r\nhello`);
  await client.closed;
  expect(client.received).toMatch(/^HTTP\/1.1 200.*\r\n\r\nhello$/s);
});

test.each<[string, (server: Server) => Promise<HttpServer>]>([
  ["node:http", async (server) => createServer((req, res) => server.handle(req, res, () => res.end("host")))],
  [
    "Express",
    async (server) =>
      createServer(
        express()
          .use("/shop", server.handle)
          .use((_: unknown, res: Duplex) => res.end("host")),
      ),
  ],
  [
    "Fastify",
    async (server) => {
      const host = fastify().addHook("onRequest", (req, reply, done) =>
        server.handle(req.raw, reply.raw, done),
      );
      await host.get("/*", () => "host").listen({ port: 0, host: "127.0.0.1" });
      return host.server;
    },
  ],
])("an app mounted in %s answers its own paths and passes the rest on", async (_, mount) => {
  const server = new Server(app(), { basePath: "/shop" });
  onTestFinished(() => server.stop());
  const host = await listening((await mount(server)).on("upgrade", server.upgrade));
  expect(await text(host, "/shop/echo", { method: "POST", body: "hi" })).toBe("hi");
  expect([await text(host, "/other"), await text(host, "/shop/other")]).toEqual(["host", "host"]);
  expect(await greeting(`${host.url}/shop/ws`)).toBe("/ws false");
});

test("a body that the host has already parsed is a clear error", async () => {
  const server = new Server(app());
  const host = await listening(createServer(express().use(express.text()).use(server.handle)));
  expect((await fetch(`${host.url}/echo`, { method: "POST", body: "hi" })).status).toBe(500);
  expect(server.extensions.get(Reports)?.errors[0]?.code).toBe("BODY_CONSUMED");
});

describe("TLS", () => {
  const folder = mkdtempSync(join(tmpdir(), "tls-"));
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  beforeAll(() => {
    const make =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", [...make.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test("serves pages with Secure cookies, and sockets over wss", async () => {
    const server = await serve(app(), { tls: { cert, key: readFileSync(key, "utf8") } });
    const ca = readFileSync(cert);
    const [response] = await once(get(`${server.url}/login`, { ca }), "response");
    expect(response.resume().headers["set-cookie"][0]).toContain("Secure");
    expect(await greeting(`${server.url}/ws`, { ca })).toBe("/ws true");
    await expect(greeting(`${server.url}/none`, { ca })).rejects.toThrow("404");
  });

  test("a slow reader gets the whole of one large write, and one that reads nothing is cut", async () => {
    const pass = holdSweeps();
    const large = Buffer.alloc(48 * 1024 * 1024);
    let ended = 0;
    const home = route("/", (c) => {
      c.onEnd(() => ended++);
      return large;
    });
    const server = await serve([home], { tls: { cert, key }, limits: { stall: 30_000 } });
    const ask = async () => (await once(get(server.url, { ca: readFileSync(cert) }), "response"))[0];
    (await ask()).on("error", () => {});
    let [size, steps] = [0, 0];
    for await (const chunk of await ask()) {
      size += chunk.length;
      // The read takes more than twice the limit, and the server gets a turn between the steps.
      if (size > steps * 1e6) await new Promise((resolve) => setImmediate(resolve, pass(1600), steps++));
    }
    expect(size).toBe(large.length);
    await expect.poll(() => pass(1600) ?? ended).toBe(2);
  });

  test("reads a certificate that was saved as UTF-16 with Windows line ends", async () => {
    const saved = join(folder, "windows.pem");
    writeFileSync(saved, `\uFEFF${readFileSync(cert, "utf8").replaceAll("\n", " \r\n")}`, "utf16le");
    expect((await serve(app(), { tls: { cert: saved, key } })).url).toMatch(/^https:/);
  });

  test("a bad or missing certificate gives one clear line", async () => {
    await expect(serve(app(), { tls: { cert: key, key } })).rejects.toThrow(
      /^The TLS certificate cannot be used.*$/,
    );
    await expect(serve(app(), { tls: { cert: "no.pem", key } })).rejects.toThrow(/^tls.cert .*"no.pem".*$/);
    await expect(serve(app(), { tls: { cert } })).rejects.toThrow(/\{ cert, key \}/);
  });
});

test("a taken port and bad options each give one clear line", async () => {
  const port = Number(new URL((await serve(app())).url).port);
  await expect(serve(app(), { port })).rejects.toThrow(new RegExp(`^Port ${port} on 127.0.0.1 is taken.*$`));
  await expect(serve(app(), { port: 70000 })).rejects.toThrow("0 to 65535");
  await expect(serve(app(), { basepath: "/x" } as object)).rejects.toThrow("Did you mean basePath?");
  await expect(serve(app(), { basePath: "/a/../b" })).rejects.toThrow("plain path");
  await expect(serve(app(), { limits: { body: -1 } })).rejects.toThrow("limits.body");
  await expect(serve(app(), { trustProxy: "nginx" })).rejects.toThrow("trustProxy");
});

test("start takes a module's URL, and sets the limits of components", async () => {
  const { depth } = limits;
  onTestFinished(() => void Object.assign(limits, { depth }));
  const server = await start(new URL("../../playground/examples/api/app.ts", import.meta.url), {
    port: 0,
    limits: { depth: 99 },
  });
  await server.stop();
  expect([server.routes.has("GET /notes"), limits.depth]).toEqual([true, 99]);
});

test("stop lets requests in flight finish, and waits for no idle or upgraded socket", async () => {
  const [entered, finish] = [gate(), gate()];
  const slow = route("/slow", () => entered.release() ?? finish.opened.then(() => "done"));
  const server = await serve([app(), slow], { limits: { stop: 600_000 } });
  await greeting(`${server.url}/ws`);
  const idle = open(server, "");
  const inFlight = fetch(`${server.url}/slow`);
  await entered.opened;
  const stopped = server.stop();
  expect((await once(open(server, "").socket, "error"))[0].code).toBe("ECONNREFUSED");
  finish.release();
  expect([await (await inFlight).text(), (await inFlight).headers.get("connection")]).toEqual([
    "done",
    "close",
  ]);
  await Promise.all([stopped, idle.closed]);
});

test("stop does not cut a complete answer that a slow reader is still taking", async () => {
  const entered = gate();
  const server = await serve([route("/", () => entered.release() ?? `${"x".repeat(30e6)}end`)], {
    limits: { stop: 50_000 },
  });
  const client = open(server, "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n");
  client.socket.pause();
  await entered.opened;
  const stopped = server.stop();
  client.socket.resume();
  await Promise.all([stopped, client.closed]);
  expect(client.received.slice(-4)).toBe("xend");
});

test("stop cuts a request that outlasts the deadline, and later ones get 503", async () => {
  const entered = gate();
  const server = await serve([route("/", () => entered.release() ?? gate().opened)]);
  const outcome = fetch(server.url).catch(() => "cut");
  await entered.opened;
  await server.stop({ deadline: 20 });
  expect(await outcome).toBe("cut");
  server.extensions.add(new Reports());
  expect((await server.dispatch(new Request(server.url))).status).toBe(503);
});

test("middleware that wraps end gets the whole body there", async () => {
  const host = express().use((_, response, next) => {
    const end = response.end.bind(response);
    response.end = ((body) => end(body.toUpperCase())) as never;
    next();
  });
  const server = new Server([route("/", () => "quiet")]);
  const { url } = await listening(createServer(host.use(server.handle)));
  expect(await (await fetch(url)).text()).toBe("QUIET");
});
