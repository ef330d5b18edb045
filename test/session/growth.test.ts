// Tier: process
// Counts the blocks of toolips' code that each loop of the growth benchmark runs. V8 keeps the counts.
import { Session as Inspector } from "node:inspector/promises";
import { afterAll, expect, test, vi } from "vitest";

const inspector = new Inspector();
inspector.connect();
await inspector.post("Profiler.enable");
// Only code that is compiled from now on has counters.
await inspector.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
afterAll(() => inspector.disconnect());

const { addressOf, app, idsUpTo, LOOPS } = await import("../../bench/growth/loops.mjs");
const { body, button, li, route, Session, ul, view } = await import("toolips");
const { Journal } = await import("../support/live.ts");
const { serve } = await import("../support/serve.ts");
const { wire } = await import("../support/wire.ts");

/** The counts since the last call. `page.state` can only be looked through, so that is counted by what it writes. */
async function blocksRun() {
  const { result } = await inspector.post("Profiler.takePreciseCoverage");
  return result
    .filter(({ url }) => /\/src\/(?!session\/page\/state\/snapshot)/.test(url))
    .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges))
    .reduce((sum, { count }) => sum + count, 0);
}

test.each(Object.keys(LOOPS).map((label, index) => [label, index]))(
  "four times the rows take about four times the work: %s",
  async (label, index) => {
    const { url } = await serve(app());
    const work = async (rows) => {
      const client = await wire(`${url}/${index}?rows=${rows}`);
      const report = (LOOPS[label].edited?.(idsUpTo(rows)) ?? []).map((name) => [name, { value: "1" }]);
      const written = vi.spyOn(JSON, "stringify");
      await blocksRun();
      expect((await client.ask(addressOf(LOOPS[label]), "click", {}, report)).at(-1)).toEqual([
        "text",
        "end",
        "finished",
      ]);
      const characters = written.mock.results.reduce((sum, { value }) => sum + (value?.length ?? 0), 0);
      written.mockRestore();
      return [await blocksRun(), characters];
    };
    const [small, large] = [await work(100), await work(400)];
    expect(small[0]).toBeGreaterThan(1000);
    expect(large[0] / small[0]).toBeLessThan(5);
    expect(large[1] / small[1]).toBeLessThan(5);
  },
);

test("four times the rows take about four times the work: undoing the removal of each view", async () => {
  const Row = view("Row", ({ id }) => li(`row-${id}`));
  const home = route("/", (c) => {
    const ids = idsUpTo(c.arg("rows", Number));
    const go = (cm) => {
      for (const id of ids) cm.remove(`row-${id}`);
      throw new Error("planned");
    };
    return body(button("go").on("click", go), ul(ids.map((id) => Row({ key: id, id }))));
  });
  const journal = new Journal();
  const { url } = await serve([new Session(), journal, home]);
  const work = async (rows) => {
    const client = await wire(`${url}/?rows=${rows}`);
    await blocksRun();
    await client.ask(["go"], "click");
    return blocksRun();
  };
  const [small, large] = [await work(100), await work(400)];
  expect(journal.errors.map(({ cause }) => cause.message)).toEqual(["planned", "planned"]);
  expect(large / small).toBeLessThan(5);
});
