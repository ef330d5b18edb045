import { expect, test } from "vitest";
import { PageState } from "../../src/session/page/state/state.ts";
import { NO_TRANSACTION } from "../../src/session/transaction.ts";
import { Random } from "../fuzz/random.ts";

function large(limit = 100_000) {
  const state = new PageState(limit);
  const rows = Array.from({ length: 30 }, (_, id) => ({ id, name: `row ${id}`, tags: ["a"] }));
  state.declare({ rows, count: 0 }, NO_TRANSACTION);
  return state;
}

test("whatever is changed between commits, the JSON and a rollback are those of the last commit", () => {
  const random = new Random(17);
  const below = (count) => random.below(count);
  const state = large();
  const { values } = state;
  const changes = [
    () => values.count++,
    (row) => Object.assign(row, { name: [`語${below(9)}`, null, true, 1.5][below(4)] }),
    (row) => Object.assign(row, { [`key${below(3)}`]: below(2) ? below(9) : { inner: [] } }),
    (row) => delete row[`key${below(3)}`],
    (row) => row.tags.push(below(9)),
    (row) => row.tags.fill(below(9)),
    (row) => Object.assign(row.tags, { length: 0 }),
    () => values.rows.reverse(),
  ];
  let kept = structuredClone(values);
  for (let step = 0; step < 3000; step++) {
    changes[below(2) ? below(2) : below(changes.length)](values.rows[below(30)]);
    const next = below(6);
    if (next < 3) {
      state.keep();
      kept = structuredClone(values);
    } else if (next === 3) {
      state.rollback();
      expect(values).toEqual(kept);
    } else if (next === 4) expect(JSON.parse(state.json)).toEqual(kept);
  }
});

test.each([
  [undefined, "NOT_JSON"],
  [Number.NaN, "NOT_JSON"],
  ["x".repeat(2000), "STATE_TOO_LARGE"],
])("one bad value in a large state is still refused at once", (value, code) => {
  const state = large(2000);
  state.values.count = value;
  expect(() => state.keep()).toThrow(expect.objectContaining({ code }));
});
