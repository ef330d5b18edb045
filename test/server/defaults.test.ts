import { button, Extension, limits, p, route, Server, style } from "toolips";
import { expect, test } from "vitest";
import { saved } from "../interpolate/support.ts";
import { loadedBy } from "../support/loaded.ts";
import { serve } from "../support/serve.ts";

test("the limits on bodies, uploads and markup have their documented defaults", () => {
  const MiB = 1024 * 1024;
  expect(new Server([route("/", "")]).limits).toMatchObject({ body: MiB, upload: 100 * MiB });
  expect(limits).toEqual({
    depth: 512,
    source: 16 * MiB,
    output: 64 * MiB,
    wait: 30_000,
    load: 60_000,
    task: 3_600_000,
  });
});

test("importing toolips loads none of its heavy dependencies", () => {
  const heavy = /node_modules[\\/](markdown-it|ua-parser-js|html-encoding-sniffer|@fastify|ioredis|ws)[\\/]/;
  expect(loadedBy("./src/index.ts").filter((path) => heavy.test(path))).toEqual([]);
});

test("a File that a route returns is served with its media type, filled or not", async () => {
  const bytes = Buffer.from([0x89, 0x50, 0, 0xff]);
  const [image, data, page] = [saved("a.png", bytes), saved("a.json", "[$v]"), saved("a.html", "<b>$v</b>")];
  const server = await serve([
    route("/image", () => image),
    route("/data", () => data.interpolate({ v: "a" })),
    route("/page", () => page.interpolate({ v: "<" })),
  ]);
  for (const [path, type, body] of [
    ["/image", "image/png", bytes],
    ["/data", "application/json; charset=utf-8", '["a"]'],
    ["/page", "text/html; charset=utf-8", "<b>&lt;</b>"],
  ]) {
    const response = await fetch(server.url + path);
    expect(response.headers.get("content-type")).toBe(type);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(Buffer.from(body));
  }
});

test("content with no body is a document only if it needs the client, and keeps its CSS either way", async () => {
  const look = style(".a", { top: 0 });
  const toggle = button().onClient("click", (cl) => cl.log("a"));
  const server = await serve([route("/part", p().style(look)), route("/whole", toggle.style(look))]);
  const [part, whole] = await Promise.all(
    ["/part", "/whole"].map(async (path) => (await fetch(server.url + path)).text()),
  );
  expect(part).toMatch(/^<style[^>]*>\.a\{top:0\}<\/style><p class="a"><\/p>$/);
  expect(whole).toMatch(/^<!doctype html>.*\.a\{top:0\}.*<script.*<body><button/);
});

test("a handler looks up and deletes routes, and a server looks up its extensions", async () => {
  class Marker extends Extension {}
  const [old, marker] = [route("/old", "old"), new Marker()];
  const tidy = route("/tidy", ({ routes }) => [
    routes.get("/old") === old,
    routes.delete(old),
    routes.has(old),
  ]);
  const server = await serve([old, tidy, marker]);
  expect(await (await fetch(`${server.url}/tidy`)).json()).toEqual([true, true, false]);
  expect((await fetch(`${server.url}/old`)).status).toBe(404);
  expect([server.extensions.has(Marker), server.extensions.get(Marker) === marker]).toEqual([true, true]);
});
