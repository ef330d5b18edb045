// Each test sends a process more than its heap could hold. HEAP=256 runs them at that many MiB.
import { expect, test } from "vitest";
import { launch } from "../support/processes.ts";
import { fetchPage, wire } from "../support/wire.ts";

const HEAP = Number(process.env.HEAP ?? 48);

async function capped(options = {}) {
  const app = new URL("fixtures/heavy.ts", import.meta.url);
  const { url } = await launch(app, options, { NODE_OPTIONS: `--max-old-space-size=${HEAP}` });
  const get = async (path) => (await fetch(url + path)).text();
  return { url, get, stats: async () => JSON.parse(await get("/stats")) };
}

const WENT = [["text", "go", "went"]];

test("plain GETs of heavy pages, of any kind, never fill the heap", async () => {
  const { url, stats } = await capped();
  const visitor = await wire(`${url}/page/text`);
  expect((await stats()).byteLimit).toBe(Math.floor(HEAP * 2 ** 20 * 0.4));
  for (const kind of ["text", "wide", "views", "state", "closure"]) {
    for (let count = 0; count < 2.5 * HEAP; count++) {
      const { status } = (await fetchPage(`${url}/page/${kind}`)).response;
      // What a closure holds shows only in the heap itself, which may be found full.
      expect(kind === "closure" ? [200, 503] : [200]).toContain(status);
    }
    const { bytes, byteLimit } = await stats();
    expect(bytes).toBeLessThanOrEqual(byteLimit);
  }
  expect(await visitor.ask("go")).toEqual(WENT);
}, 240_000);

test("tabs that have vanished, with or without closing their sockets, never fill the heap", async () => {
  const { url, get } = await capped();
  const tabs = [];
  for (let count = 0; count < HEAP * 0.4; count++) tabs.push(await wire(`${url}/page/ticker`));
  for (const [index, tab] of tabs.entries()) index % 2 ? tab.close() : tab.socket.pause();
  for (let tick = 0; tick < 250; tick++) await get("/tick");
  const back = await tabs[1].connect().settled();
  await back.until(() => back.operations.some(([name]) => name === "sync"));
  expect([back.hello.life, await back.ask("go")]).toEqual(["", WENT]);
}, 240_000);

test.each([{}, { workers: 1 }])(
  "records of visitors who have gone fill the in-memory Store only up to the budget, with %o",
  async (options) => {
    const { url } = await capped(options);
    const visitors = [];
    let page = await fetchPage(`${url}/page/state`);
    while (page.response.ok && visitors.length < 5 * HEAP) {
      visitors.push(await wire(page));
      visitors.at(-1).close();
      page = await fetchPage(`${url}/page/state`);
    }
    expect([page.response.status, page.response.headers.get("retry-after")]).toEqual([503, "5"]);
    const first = await visitors[0].connect().settled();
    expect(await first.ask("go")).toContainEqual(WENT[0]);
  },
  240_000,
);
