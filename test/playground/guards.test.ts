import { get } from "node:http";
import { LocalGuard, route, Server, Session } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { startPlayground } from "../../dist/playground/index.js";
import { scratchFolder } from "./scratch.ts";
import { usePlayground } from "./support.ts";

const { open, url } = usePlayground();

const statusOf = (address, headers = {}) =>
  new Promise((resolve, reject) => {
    get(address, { headers, agent: false }, (response) => resolve(response.resume().statusCode)).on(
      "error",
      reject,
    );
  });

test("a request without the token is refused, even from a browser that has opened the playground", async () => {
  const { origin, searchParams } = new URL(url());
  expect(url()).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=\w{32}$/);
  const tab = await open();
  await tab.untilPreviewLive();
  const cookies = await tab.context().cookies();
  expect(cookies.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["toolips-playground", "toolips-preview"]),
  );
  expect(JSON.stringify(cookies)).not.toContain(searchParams.get("token"));
  expect(
    await tab
      .preview()
      .locator("body")
      .evaluate(() => top !== window && document.referrer),
  ).not.toContain("token");
  for (const path of ["/", "/?token=wrong", "/assets/main.js", "/downloads/1"]) {
    expect((await tab.goto(origin + path)).status()).toBe(403);
  }
  expect(await tab.innerText("body")).toContain("Open the full address");
});

test("the playground and its preview refuse another Host or Origin", async () => {
  const tab = await open();
  const preview = new URL(await tab.getAttribute("#previews iframe", "src")).origin;
  for (const address of [url(), preview]) {
    expect(await statusOf(address)).toBe(200);
    expect(await statusOf(address, { host: "other.test" })).toBe(403);
    expect(await statusOf(address, { origin: "http://127.0.0.1:1" })).toBe(403);
  }
  const headers = { host: "other.test", origin: "http://other.test" };
  const socket = new WebSocket(`ws://${new URL(url()).host}/_toolips/socket`, { headers });
  expect(`${await new Promise((resolve) => socket.on("error", resolve))}`).toContain("403");
});

test("LocalGuard refuses other machines, and keeps a catch-all route behind the token", async () => {
  const guard = new LocalGuard();
  const server = new Server([guard, new Session(), route("/*", "secret")]);
  onTestFinished(() => server.stop());
  const ask = async (path, ip = "127.0.0.1") =>
    (await server.dispatch(new Request(`http://localhost${path}`), { ip })).status;
  expect(await ask(guard.link("/a?b=c#d"))).toBe(200);
  expect(await ask(guard.link("/"), "192.0.2.1")).toBe(403);
  expect(await ask("/_toolips/anything.js")).toBe(403);
  expect(() => new LocalGuard({ token: "short" })).toThrow("at least 16");
});

test("with no port it takes the next free one, and a given port that is taken is an error", async () => {
  const dir = scratchFolder();
  const start = async () => {
    const playground = await startPlayground({ dir });
    onTestFinished(playground.stop);
    return Number(new URL(playground.url).port);
  };
  const ports = [await start(), await start()];
  expect(new Set(ports.filter((port) => port >= 8000 && port < 8100)).size).toBe(2);
  await expect(startPlayground({ dir, port: ports[0] })).rejects.toMatchObject({ code: "PORT_TAKEN" });
});
