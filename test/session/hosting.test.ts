import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import fastify from "fastify";
import { body, button, Extension, h1, route, Server, Session } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import * as counterExample from "../../playground/examples/counter/app.ts";
import { useBrowser } from "../support/browser.ts";
import { serve } from "../support/serve.ts";
import { wire } from "../support/wire.ts";

const open = useBrowser();

class StrictPolicy extends Extension {
  onResponse(c) {
    c.setHeader("Content-Security-Policy", "script-src 'self'");
  }
}

function app() {
  const home = route("/", () => {
    let count = 0;
    return body(
      "main",
      h1("count", { text: "0" }),
      button("more", { text: "+1" })
        .style({ padding: "5px" })
        .on("click", (cm) => cm.setText("count", ++count)),
    );
  });
  return { session: new Session(), home, policy: new StrictPolicy() };
}

async function expectToCount(tab) {
  await tab.click("#more", { clickCount: 2 });
  await expect.poll(() => tab.textContent("#count")).toBe("2");
  expect(tab.problems).toEqual([]);
}

test("a counter counts under script-src 'self'", async () => {
  await expectToCount(await open((await serve(app())).url));
});

test("the counter example counts under a basePath", async () => {
  await expectToCount(await open((await serve(counterExample, { basePath: "/shop" })).url));
});

test("a live page over HTTPS uses wss and a Secure cookie", async () => {
  const make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout -";
  const pem = execFileSync("openssl", make.split(" "), {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });
  const server = await serve(app(), { tls: { cert: pem, key: pem } });
  const tab = await open(undefined, { ignoreHTTPSErrors: true });
  const [socket] = await Promise.all([tab.waitForEvent("websocket"), tab.goto(server.url)]);
  await expectToCount(tab);
  expect(socket.url()).toMatch(/^wss:/);
  expect((await tab.context().cookies()).every(({ secure, httpOnly }) => secure && httpOnly)).toBe(true);
});

test.each([
  ["node:http", (server) => createServer(server.handle)],
  ["Express", (server) => createServer(express().use("/shop", server.handle))],
  [
    "Fastify",
    async (server) => {
      const host = fastify().addHook("onRequest", (request, reply, done) =>
        server.handle(request.raw, reply.raw, done),
      );
      return (await host.ready()).server;
    },
  ],
])("a live page works when its app is mounted in %s", async (_, mount) => {
  const server = new Server(app(), { basePath: "/shop" });
  const host = (await mount(server)).on("upgrade", server.upgrade).listen(0, "127.0.0.1");
  onTestFinished(async () => {
    await server.stop({ deadline: 0 });
    host.close().closeAllConnections();
  });
  await once(host, "listening");
  const client = await wire(`http://127.0.0.1:${host.address().port}/shop/`);
  expect(await client.ask("more")).toEqual([["text", "count", "1"]]);
});
