import { expect, test } from "vitest";
import { supervise } from "./supervise.ts";
import { TARGETS } from "./targets.ts";

test("every parser gives a result or a ToolipsError for seeded, mutated input", {
  timeout: 240_000,
}, async () => {
  const { finds, counts } = await supervise({ targets: Object.keys(TARGETS), seed: 1, cases: 150, pumps: 0 });
  expect(finds).toEqual([]);
  // A grammar that only ever got refusals would test nothing behind the first check.
  expect(Object.entries(counts).filter(([, { accepted }]) => accepted < 15)).toEqual([]);
});
