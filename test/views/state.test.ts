import { AsyncLocalStorage } from "node:async_hooks";
import { button, p, snapshot, view } from "toolips";
import { expect, test } from "vitest";
import { readRecord } from "../../src/session/stores/record.ts";
import { Random } from "../fuzz/random.ts";
import { seeds } from "../session/convergence/scenario.ts";
import { open, texts } from "./support.ts";
import { outcome, shapeOf, Twins } from "./twins.ts";

const Probe = view("Probe", ({ read, value }) => p({ text: encodeURIComponent(outcome(read, value)) }));

/** A page whose button runs `step`, and whose `local.probes` each show one read. */
async function openState(initial = {}, options = {}) {
  const held = { state: undefined, local: undefined, step: undefined };
  const Holder = view("Holder", (_, self) => {
    Object.assign(held, { state: self.state(initial), local: self.local({ probes: [] }) });
    return [button("step").on("click", () => held.step()), held.local.probes.map((props) => Probe(props))];
  });
  const opened = await open(() => Holder(), options);
  /** Runs a callback, and gives what it threw. */
  const run = (step) => {
    held.step = step;
    return opened.tab.click("step").catch((error) => error.cause ?? error);
  };
  const saved = async () => Object.values(readRecord(await opened.store.load(opened.page().id)).views)[0];
  return { ...opened, ...held, run, saved };
}

/** Runs code as a timer would, outside the callback that calls it. */
const asAnother = AsyncLocalStorage.snapshot();
const planned = new Error("planned");

test.for(seeds(1, 8))(
  "state behaves as plain objects do, and its record and readers follow (seed %i)",
  async (seed) => {
    const { tab, state, local, run, saved } = await openState();
    const random = new Random(seed);
    const twins = new Twins(state, random);
    const probes = [];
    for (let turn = 0; turn < 40; turn++) {
      const { changeAsAnother, undo } = twins.savepoint();
      const [fails, isShared] = [random.below(3) === 0, random.below(2) === 0];
      const thrown = await run(() => {
        for (let count = 1 + random.below(8); count > 0; count--) {
          if (isShared && random.below(3) === 0) asAnother(changeAsAnother);
          else twins.change();
        }
        if (fails) throw planned;
      });
      if (thrown !== (fails ? planned : undefined)) throw thrown;
      if (fails) undo();
      twins.compare();
      expect(shapeOf(await saved()), `the record in turn ${turn}`).toBe(shapeOf(twins.plain));
      expect(shapeOf(snapshot(state)), `a snapshot in turn ${turn}`).toBe(shapeOf(twins.plain));
      expect(texts(tab, "p").map(decodeURIComponent), `the readers in turn ${turn}`).toEqual(
        probes.map(({ read, plain }) => outcome(read, plain)),
      );
      for (const at of [turn * 2, turn * 2 + 1]) probes[at % 24] = twins.read();
      await run(() => {
        local.probes = probes.map(({ read, plain }) => ({ read, value: twins.tracked.get(plain) }));
      });
    }
    expect(Object.keys(Object.prototype)).toEqual([]);
  },
);

test("a key that is deleted, added and changed again keeps its place in the record", async () => {
  const { state, run, saved } = await openState({ map: { a: 1 }, padding: "x".repeat(200) });
  await run(() => {
    delete state.map.a;
    Object.assign(state.map, { a: 2, b: 3 }).a = 4;
  });
  expect(JSON.stringify((await saved()).map)).toBe('{"a":4,"b":3}');
});

test("another's write stays when a callback fails that had written the same value", async () => {
  const { state, run } = await openState({ isDone: false, list: [0, 1] });
  const finish = () => {
    state.isDone = true;
    state.list[0] = 1;
  };
  await run(() => {
    finish();
    asAnother(finish);
    throw planned;
  });
  expect(snapshot(state)).toEqual({ isDone: true, list: [1, 1] });
});

test("when a failed callback had chosen another list, what others added to that one stays there alone", async () => {
  const { state, run } = await openState({ inbox: ["a"], archive: ["z"], shown: null });
  await run(() => Object.assign(state, { shown: state.inbox }));
  await run(() => {
    state.shown = state.archive;
    asAnother(() => state.archive.push("y"));
    throw planned;
  });
  expect(snapshot(state)).toEqual({ inbox: ["a"], archive: ["z", "y"], shown: ["a"] });
});

test("objects that were taken out count towards the limit when they are put back", async () => {
  const { state, run } = await openState({ list: [] }, { limits: { state: 2000 } });
  const taken = [];
  for (let count = 0; count < 3; count++) {
    await run(() => state.list.push({ text: "x".repeat(900) }));
    await run(() => taken.push(state.list.pop()));
  }
  expect(await run(() => state.list.push(...taken))).toMatchObject({ code: "STATE_TOO_LARGE" });
  expect(state.list).toHaveLength(0);
});
