import { once } from "node:events";
import { createServer } from "node:http";
import { connect, type Socket } from "node:net";
import express from "express";
import { route, Server } from "toolips/server";
import { expect, onTestFinished, test } from "vitest";
import { sendQueues } from "../../src/server/lifecycle/send-queues.ts";
import { relayRequest } from "../../src/server/workers/worker-relay.ts";
import { upstream } from "../extensions/support.ts";
import { serve } from "../support/serve.ts";
import { exchange, gate, holdSweeps, open } from "./clients.ts";

const large = Buffer.alloc(32 * 1024 * 1024);
/** Longer than a test may take, so that only the clock that a test moves can reach it. */
const STALL = 600_000;

test.for([
  ["a whole answer", "", () => large],
  ["a stream", "", () => new Blob([large])],
  ["an answer to a declined upgrade", "Connection: upgrade\r\nUpgrade: h2c\r\n", () => large],
])("a client that reads none of %s is cut after limits.stall", async ([, headers, answer]) => {
  const pass = holdSweeps();
  let socket: Socket | undefined;
  const home = route("/", (c) => {
    socket = c.request.socket;
    return answer();
  });
  const server = await serve([home], { limits: { stall: STALL } });
  open(server, `GET / HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n`).socket.pause();
  await expect.poll(() => socket?.writableLength).toBeGreaterThan(0);
  pass(STALL / 2);
  expect(socket.destroyed).toBe(false);
  await expect.poll(() => pass(STALL) ?? socket.destroyed).toBe(true);
});

test("mounted in Express, a client that reads nothing is cut from the app's answers, and not from the host's", async () => {
  const pass = holdSweeps();
  const sockets: Record<string, Socket> = {};
  const server = new Server([route("/ours", () => large), route("/declined", () => large)], {
    limits: { stall: STALL },
  });
  onTestFinished(() => server.stop({ deadline: 0 }));
  const note = (request) => Object.assign(sockets, { [request.url]: request.socket });
  const app = express()
    .use(server.handle)
    .use((_, response) => response.end(large));
  const host = (await upstream(app))
    .prependListener("request", note)
    .on("upgrade", note)
    .on("upgrade", server.upgrade);
  const offer = "Connection: upgrade\r\nUpgrade: h2c\r\n";
  for (const [path, headers] of [
    ["/hosts", ""],
    ["/ours", ""],
    ["/declined", offer],
  ]) {
    open(host, `GET ${path} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n`).socket.pause();
    await expect.poll(() => sockets[path]?.writableLength).toBeGreaterThan(0);
  }
  await expect
    .poll(() => pass(STALL) ?? (sockets["/ours"].destroyed && sockets["/declined"].destroyed))
    .toBe(true);
  expect(sockets["/hosts"].destroyed).toBe(false);
});

test.runIf(process.platform === "linux")(
  "a steady reader is not cut while the system's buffer hides its progress",
  async () => {
    const pass = holdSweeps();
    const sockets: Socket[] = [];
    const server = await serve([route("/", (c) => sockets.push(c.request.socket) && large)], {
      limits: { stall: 30_000 },
    });
    const ask = async (count: number) => {
      const { socket } = open(server, "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");
      socket.pause();
      await expect.poll(() => sockets[count]?.writableLength).toBeGreaterThan(0);
      return socket;
    };
    const steady = await ask(0);
    await ask(1);
    // Each round is five seconds at 25 kB/s. The client that reads nothing shows when the limit has passed.
    for (let round = 0; round < 12 || !sockets[1].destroyed; round++) {
      for (let left = 125; left > 0 && !sockets[0].destroyed; ) {
        if (steady.read(1000)) left--;
        else await new Promise(setImmediate);
      }
      pass(5000);
      await sendQueues([sockets[0]]);
      expect(sockets[0].destroyed, `round ${round}`).toBe(false);
    }
  },
);

test("a stream that has caught up may be quiet for longer than limits.stall", async () => {
  const pass = holdSweeps();
  const resumed = gate();
  const home = route("/", async function* () {
    yield large;
    await resumed.opened;
    yield Buffer.from("end");
  });
  const response = await fetch((await serve([home], { limits: { stall: STALL } })).url);
  pass(STALL / 2);
  let size = 0;
  for await (const chunk of response.body) {
    size += chunk.length;
    if (size === large.length) pass(STALL * 3) ?? resumed.release();
  }
  expect(size).toBe(large.length + 3);
});

test("a request whose upgrade was declined must still arrive within limits.request", async () => {
  const server = await serve([route("/", (c) => c.text())], { limits: { request: 200, stall: STALL } });
  const head = "POST / HTTP/1.1\r\nHost: a.test\r\nConnection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 9";
  const client = open(server, `${head}\r\n\r\n123`);
  await client.closed;
  expect(client.received).toMatch(/^HTTP\S+ 408/);
});

test("a Host longer than any name in DNS is refused", async () => {
  const server = await serve([route("*.example.test/", "Hi")]);
  expect(await exchange(server, "GET /", `Host: ${"a.".repeat(120)}example.test`)).toMatch(/^HTTP\S+ 200/);
  expect(await exchange(server, "GET /", `Host: ${"a.".repeat(7000)}example.test`)).toMatch(/^HTTP\S+ 400/);
});

/** A server that relays each request as to another worker, which answers in chunks. */
async function relaying() {
  const other = createServer((_, response) => response.write("re") && response.end("layed"));
  onTestFinished(() => void other.close());
  await once(other.listen(0, "127.0.0.1"), "listening");
  return serve([route("/", (c) => relayRequest(c, connect(other.address().port, "127.0.0.1")))]);
}

test("a request that announces trailers is relayed to another worker without them", async () => {
  const answer = await exchange(await relaying(), "GET /", "Host: localhost\r\nTrailer: x");
  expect(answer).toMatch(/^HTTP\S+ 200.*layed/s);
});

test("a relayed answer reaches a client of HTTP/1.0 without chunks, which it cannot read", async () => {
  const client = open(await relaying(), "GET / HTTP/1.0\r\nHost: localhost\r\n\r\n");
  await client.closed;
  expect(client.received).toMatch(/\r\n\r\nrelayed$/);
});
