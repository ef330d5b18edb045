import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { button, p } from "toolips/components";
import { type Connection, Extension, HttpError, type Rendering, route, Server, start } from "toolips/server";
import { expect, test, vi } from "vitest";
import { serve } from "../support/serve.ts";
import { gate, open, Reports, text } from "./clients.ts";

function extension(hooks: Partial<Extension>): Extension {
  return Object.assign(new (class extends Extension {})(), hooks);
}

test("hooks run in order around a request", async () => {
  const calls: string[] = [];
  const note = (name: string) => () => void calls.push(name);
  const hooks = (n: number) =>
    extension({
      onStart: note(`start${n}`),
      onRequest: async (c) => c.onEnd(note(`end${n}`)) ?? note(`request${n}`)(),
      onRender: note(`render${n}`),
      onResponse: note(`response${n}`),
      onStop: note(`stop${n}`),
    });
  const server = await serve([hooks(1), hooks(2), route("/", p())]);
  await text(server);
  await server.stop();
  expect(calls.join(" ")).toBe(
    "start1 start2 request1 request2 render1 render2 response1 response2 end1 end2 stop2 stop1",
  );
});

test("a synchronous request is answered within the call, with no promise", async () => {
  let sent: boolean | undefined;
  const spy = extension({
    onRequest: (c) =>
      process.nextTick(() => {
        sent = c.headersSent;
      }),
  });
  await text(await serve([spy, route("/", "hi")]));
  expect(sent).toBe(true);
});

test("onRequest may answer first, refuse, or leave values for the handler", async () => {
  const guard = extension({
    onRequest(c) {
      if (c.path === "/first") return "hook";
      if (c.path === "/away") return c.redirect("/first");
      if (c.path === "/closed") throw new HttpError(401);
      c.locals.user = "ann";
      c.data.visits = Number(c.data.visits ?? 0) + 1;
      return undefined;
    },
  });
  const server = await serve([guard, route("/*", (c) => `${c.locals.user} ${c.data.visits}`)]);
  const answers = [];
  for (const path of ["/first", "/away", "/closed", "/", "/"]) answers.push(await text(server, path));
  expect(answers).toEqual(["hook", "hook", "Unauthorized", "ann 1", "ann 2"]);
});

test("onRender sees every chunk, the empty last one too, and can take the callbacks", async () => {
  const seen: [boolean, boolean, number][] = [];
  const taker = extension({
    onRender(c: Connection, rendering: Rendering) {
      seen.push([rendering.first, rendering.last, rendering.content.length]);
      if (rendering.first) c.setCookie("visitor", "1");
      rendering.html = rendering.last ? "end" : "begin ";
      rendering.hasCallbacks = false;
    },
  });
  const server = await serve([
    taker,
    route("/", (c) => c.write(button().on("click", () => {})) ?? c.flush()),
  ]);
  const response = await fetch(server.url);
  expect([await response.text(), response.headers.has("set-cookie")]).toEqual(["begin end", true]);
  expect(seen).toEqual([
    [true, false, 1],
    [false, true, 0],
  ]);
});

const large = randomBytes(1_000_000).toString("hex");
const ways = [
  route("/whole", large),
  route("/flushed", async (c) => {
    for (const part of large.match(/.{50000}/g) ?? []) await (c.write(part) ?? c.flush());
  }),
  route("/piped", (c) => void Readable.from(large.match(/.{50000}/g) ?? []).pipe(c.takeOver())),
  route(
    "/head",
    (c) =>
      void c
        .takeOver()
        .writeHead(200, ["Content-Length", String(large.length)])
        .end(large),
  ),
];

test.each(ways.map((way) => way.path))("onResponse can transform the body of %s", async (path) => {
  const gzip = extension({
    onResponse(c) {
      c.setHeader("Content-Encoding", "gzip");
      c.transformBody(createGzip());
    },
  });
  const server = await serve([gzip, ways]);
  const response = await fetch(server.url + path);
  expect([response.headers.get("content-encoding"), (await response.text()) === large]).toEqual([
    "gzip",
    true,
  ]);
  expect((await fetch(server.url + path, { method: "HEAD" })).status).toBe(200);
});

test("hooks that throw or reject are reported, and the server goes on", async () => {
  const reports = new Reports();
  const stderr = vi.spyOn(console, "error").mockImplementation(() => {});
  const boom = (name: string) => () => Promise.reject(new Error(name));
  const faulty = extension({ onResponse: boom("response"), onError: boom("error"), onStop: boom("stop") });
  const server = await serve([reports, faulty, route("/", (c) => c.onEnd(boom("end")) ?? "fine")]);
  expect(await text(server)).toBe("fine");
  await server.stop();
  expect(reports.errors.map((error) => error.message)).toEqual(["response", "end", "stop"]);
  await expect.poll(() => stderr.mock.calls.length).toBe(3);
  stderr.mockRestore();
});

test("extensions are added, replaced and deleted while serving", async () => {
  const stopped: string[] = [];
  class Greeter extends Extension {
    greeting = "not started";
    constructor(readonly name: string) {
      super();
    }
    override async onStart() {
      await new Promise(setImmediate);
      this.greeting = `I am ${this.name}`;
    }
    override onStop() {
      stopped.push(this.name);
    }
  }
  const server = await serve([
    route("/", (c) => (c.hasExtension(Greeter) ? c.extension(Greeter).greeting : "none")),
  ]);
  void server.extensions.add(new Greeter("a"));
  expect(await text(server)).toBe("I am a");
  await server.extensions.add(new Greeter("b"));
  expect(await text(server)).toBe("I am b");
  expect(server.extensions.delete(Greeter)).toBe(true);
  expect([await text(server), stopped]).toEqual(["none", ["a", "b"]]);
});

test("a failing onStart stops those that had started and frees the port", async () => {
  let url = "";
  const onStop = vi.fn();
  const good = extension({
    onStart(server) {
      url = server.url;
    },
    onStop,
  });
  const bad = extension({ onStart: () => Promise.reject(new Error("no database")) });
  await expect(start([good, bad, route("/", "")], { port: 0 })).rejects.toThrow("no database");
  expect(onStop).toHaveBeenCalledOnce();
  expect((await serve([route("/", "")], { port: Number(new URL(url).port) })).url).toBe(url);
});

test("an app of only an extension that serves opens no HTTP port", async () => {
  const onStart = vi.fn();
  const server = await serve([extension({ serves: true, onStart })]);
  expect([server.url, onStart.mock.calls.length]).toEqual(["", 1]);
});

test("onEnd runs for pipelined requests whose client left before their turn", async () => {
  const counts = { begun: 0, ended: 0 };
  const server = await serve([
    route("/", (c) => {
      counts.begun++;
      c.onEnd(() => counts.ended++);
      return gate().opened;
    }),
  ]);
  const client = open(server, "GET / HTTP/1.1\r\nHost: a.test\r\n\r\n".repeat(3));
  await expect.poll(() => counts.begun).toBe(3);
  client.socket.destroy();
  await expect.poll(() => counts.ended).toBe(3);
});

test("dispatch runs every hook with no socket, and carries ip, locals, cookies and bodies", async () => {
  const marker = extension({
    onStart(server) {
      server.data.up = true;
    },
    onResponse: (c) => c.setCookie("b", "2"),
  });
  const echo = route("POST /", async (c) => {
    c.setCookie("a", c.cookies.a ?? "");
    return [c.data.up, c.ip, c.locals.x, c.url.href, (await c.text()).length];
  });
  const server = new Server([marker, echo, ways], { limits: { body: 5e6 } });
  const request = new Request("https://a.test/?q", {
    method: "POST",
    body: large,
    headers: { cookie: "a=1" },
  });
  const response = await server.dispatch(request, { ip: "192.0.2.1", locals: { x: 5 } });
  expect(await response.json()).toEqual([true, "192.0.2.1", 5, "https://a.test/?q", large.length]);
  expect(response.headers.getSetCookie()).toEqual([
    expect.stringMatching(/^a=1.*Secure/),
    expect.stringMatching(/^b=2/),
  ]);
  for (const { path } of ways) {
    expect((await (await server.dispatch(new Request(`http://a.test${path}`))).text()) === large).toBe(true);
  }
  await server.stop();
});

test("under dispatch, a cancelled body ends the handler and a broken answer fails its reader", async () => {
  const ended = vi.fn();
  const server = new Server([
    new Reports(),
    route("/endless", async (c) => {
      c.onEnd(ended);
      for (;;) await (c.write(large) ?? c.flush());
    }),
    route("/broken", (c) => c.flush().then(() => Promise.reject(new Error("boom")))),
  ]);
  await (await server.dispatch(new Request("http://a.test/endless"))).body?.cancel();
  await expect.poll(() => ended).toHaveBeenCalledOnce();
  await expect((await server.dispatch(new Request("http://a.test/broken"))).text()).rejects.toThrow();
});
