// biome-ignore-all lint/suspicious/noAssignInExpressions: that mistake is what is tested
import { sharedState } from "toolips";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkLostChanges } from "../../src/components/state/lost-changes.ts";

async function warningsOf(change, checks = true) {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  if (checks) onTestFinished(checkLostChanges());
  for (const _twice of [1, 2]) await change(sharedState({ none: null, taken: { count: 0 } }));
  return warn.mock.calls.map(([, text]) => text);
}

test.for([
  ["tags", (state) => (state.tags ??= []).push("new")],
  ["none", (state) => (state.none ||= { count: 0 }).count++],
  ["deep", (state) => (state.deep ??= { tags: [] }).tags.push("new")],
])("a change to what an assignment to %s gave is named once", async ([key, change]) => {
  expect(await warningsOf(change)).toEqual([expect.stringContaining(`"${key}" in shared state`)]);
});

test("changes that reach the state, and the reuse of an object, get no warning", async () => {
  const change = (state) => {
    state.tags ??= [];
    state.tags.push("new");
    (state.none ??= state.taken).count++;
    const draft = { count: 1 };
    state.taken = draft;
    draft.count = 2;
  };
  expect(await warningsOf(change)).toEqual([]);
});

test("nothing is checked unless it is asked for", async () => {
  expect(await warningsOf((state) => (state.tags ??= []).push("new"), false)).toEqual([]);
});
