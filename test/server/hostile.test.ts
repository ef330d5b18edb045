import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";
import { route } from "toolips/server";
import { expect, onTestFinished, test } from "vitest";
import { relayRequest } from "../../src/server/workers/passage.ts";
import { serve } from "../support/serve.ts";
import { exchange, gate, open } from "./clients.ts";

const large = Buffer.alloc(32 * 1024 * 1024);

test.for([
  ["a whole answer", "", () => large],
  ["a stream", "", () => new Blob([large])],
  ["an answer to a declined upgrade", "Connection: upgrade\r\nUpgrade: h2c\r\n", () => large],
])("a client that reads none of %s is cut after limits.stall", async ([, headers, answer]) => {
  let ended = false;
  const home = route("/", (c) => {
    c.request.socket.once("close", () => (ended = true));
    return answer();
  });
  const server = await serve([home], { limits: { stall: 200 } });
  open(server, `GET / HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n`).socket.pause();
  await expect.poll(() => ended).toBe(true);
});

test("a stream that has caught up may be quiet for longer than limits.stall", async () => {
  const resumed = gate();
  const home = route("/", async function* () {
    yield large;
    await resumed.opened;
    yield Buffer.from("end");
  });
  const server = await serve([home], { limits: { stall: 1500 } });
  const response = await fetch(server.url);
  await setTimeout(500);
  let size = 0;
  for await (const chunk of response.body) {
    size += chunk.length;
    if (size === large.length) void setTimeout(2000).then(resumed.release);
  }
  expect(size).toBe(large.length + 3);
});

test("a Host longer than any name in DNS is refused", async () => {
  const server = await serve([route("*.example.test/", "Hi")]);
  expect(await exchange(server, "GET /", `Host: ${"a.".repeat(120)}example.test`)).toMatch(/^HTTP\S+ 200/);
  expect(await exchange(server, "GET /", `Host: ${"a.".repeat(7000)}example.test`)).toMatch(/^HTTP\S+ 400/);
});

test("a request that announces trailers is relayed to another worker without them", async () => {
  const other = createServer((_, response) => response.end("relayed")).listen(0, "127.0.0.1");
  onTestFinished(() => void other.close());
  await once(other, "listening");
  const server = await serve([
    route("/", (c) => relayRequest(c, connect(other.address().port, "127.0.0.1"))),
  ]);
  expect(await exchange(server, "GET /", "Host: localhost\r\nTrailer: x")).toMatch(/^HTTP\S+ 200.*relayed/s);
});
