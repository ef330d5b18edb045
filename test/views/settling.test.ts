import { boundary, context, div, p, render, view } from "toolips";
import { expect, test } from "vitest";
import { outermostScope } from "../../src/components/render/expand.ts";
import { Settler } from "../../src/components/slow/settler.ts";
import { calls, withLimit } from "./support.ts";

async function settled(content, { basePath, signal } = {}) {
  const errors = [];
  const settler = new Settler((error) => errors.push(error));
  signal?.addEventListener("abort", () => settler.cancel(signal.reason));
  const html = render(await settler.settle([content], outermostScope(basePath)));
  return { needsPage: settler.needsPage, html, errors };
}

const Rows = view("Rows", ({ loader }, self) => {
  const rows = self.load("rows", [], loader, { refreshOn: { name: "rows" } });
  return p({ text: rows.loading ? "Loading" : (rows.error?.message ?? rows.value) });
});

test("a waterfall of loads settles, each loader runs once, and nothing is live", async () => {
  const asked = [];
  const ask = async (text) => asked.push(text) && text;
  const Theme = context("light");
  const Outer = view("Outer", (_, self) => {
    const { seed } = self.state(() => ({ seed: Math.random() }));
    const user = self.load("user", [seed], () => ask("ada"));
    if (user.loading) return "Loading";
    const home = self.load("home", [user.value], () => ask(self.href(`/${user.value}`)));
    return home.value && Rows({ loader: () => ask(`${home.value} ${self.use(Theme)}`) });
  });
  const { html, needsPage } = await settled(div(Theme.provide("dark", Outer())), { basePath: "/shop" });
  expect([html, needsPage, asked.length]).toEqual(["<div><p>/shop/ada dark</p></div>", false, 3]);
});

test("loads side by side run at once, and a failure shows and is reported", async () => {
  const { runs, work } = calls();
  const result = settled(div(Rows({ loader: work }), Rows({ loader: work })));
  runs[1].resolve("second");
  runs[0].reject(new Error("down"));
  const { html, errors } = await result;
  expect([html, errors.map(({ code }) => code)]).toEqual([
    "<div><p>down</p><p>second</p></div>",
    ["VIEW_FAILED"],
  ]);
});

test("a boundary contains an error that a view throws on", async () => {
  const Strict = view("Strict", (_, self) => {
    const { error } = self.load("rows", [], () => Promise.reject(new Error("down")));
    if (error) throw error;
  });
  expect((await settled(boundary({ failed: ({ message }) => message }, Strict()))).html).toBe("down");
});

test("a load that never settles ends at its limit, or when the signal fires", async () => {
  const { runs, work } = calls();
  const abort = new AbortController();
  const result = settled(Rows({ loader: work }), { signal: abort.signal });
  abort.abort(new Error("left"));
  await expect(result).rejects.toThrow("left");
  withLimit("load", 10);
  expect((await settled(Rows({ loader: work }))).html).toContain("limits.load");
  expect(runs.map(({ signal }) => signal.aborted)).toEqual([true, true]);
});

test("inputs that never rest are an error, and a mount still needs a page", async () => {
  const Restless = view("Restless", (_, self) => void self.load("rows", [() => {}], () => 1));
  await expect(settled(Restless())).rejects.toMatchObject({ code: "VIEW_LOOP" });
  expect((await settled(view("Clock", (_, self) => self.onMount(() => {}))())).needsPage).toBe(true);
});
