// biome-ignore-all lint/suspicious/noAssignInExpressions: such expressions are what is tested
import { button, p, sharedState, snapshot, view } from "toolips";
import { expect, test } from "vitest";
import { readRecord } from "../../src/session/stores/record.ts";
import { open } from "./support.ts";

const initial = () => ({ none: null, draft: { text: "a" }, grid: [null] });

/** A page whose button makes a change, and which shows all of its state unless it `isBlind`. */
async function openChanging(change, isBlind = false) {
  const Holder = view("Holder", (_, self) => {
    const state = self.state(initial);
    const shown = isBlind ? "" : JSON.stringify(state);
    return [button("change").on("click", (cm) => change(state, cm)), p("shown", { text: shown })];
  });
  const opened = await open(() => Holder());
  const saved = async () => Object.values(readRecord(await opened.store.load(opened.page().id)).views)[0];
  return { ...opened, saved };
}

const CHANGES = {
  "a list": (state) => (state.tags ??= []).push("new"),
  "a count": (state) => (state.none ||= { count: 0 }).count++,
  "a list in an object": (state) => (state.deep ??= { tags: [], old: 1 }).tags.push({ id: 1 }),
  "two levels": (state) => ((state.one ??= {}).two ??= []).push(1),
  "an item of an array": (state) => (state.grid[0] ??= []).push("x"),
  "a deletion": (state) => delete (state.deep ??= { old: 1, other: 2 }).old,
  "a list's start": (state) => (state.tags ??= ["b", "c"]).unshift("a"),
  "other state as the item": (state) => (state.tags ??= []).push(state.draft.text, state.tags.length),
  "a grouping": (state) => {
    for (const word of ["ant", "bee", "ape", "bat", "asp"])
      ((state.groups ??= {})[word[0]] ??= []).push(word);
  },
  "the original and the state in turn": (state) => {
    const tags = (state.tags ??= []);
    tags.push(1);
    state.tags.push(2);
    tags.push(3);
  },
};

function plainly(change) {
  const state = initial();
  change(state);
  return state;
}

test.for(Object.entries(CHANGES))(
  "a change to a key's first value is shown and saved: %s",
  async ([, change]) => {
    const afterAWait = async (state) => {
      await null;
      change(state);
    };
    for (const [callback, isBlind] of [[change], [change, true], [afterAWait], [afterAWait, true]]) {
      const { tab, saved } = await openChanging(callback, isBlind);
      await tab.click("change");
      if (!isBlind) expect(JSON.parse(tab.text("shown"))).toEqual(plainly(change));
      expect(await saved()).toEqual(plainly(change));
    }
  },
);

test.for(Object.entries(CHANGES))("so it is in shared state: %s", ([, change]) => {
  const state = sharedState(initial());
  change(state);
  expect(snapshot(state)).toEqual(plainly(change));
});

test("such a change is checked, and is undone with its callback", async () => {
  const { tab } = await openChanging((state) => (state.days ??= []).push(new Date()));
  await expect(tab.click("change")).rejects.toThrow("not JSON");
  expect(JSON.parse(tab.text("shown"))).toEqual(initial());
});

test("the original is never changed, and counts no longer once the code has waited", async () => {
  const original = ["a"];
  const state = sharedState({});
  state.tags = original;
  state.tags.push("b");
  await null;
  original.push("c");
  expect([original, snapshot(state.tags)]).toEqual([
    ["a", "c"],
    ["a", "b"],
  ]);
});
