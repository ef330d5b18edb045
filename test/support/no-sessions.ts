// The memory budget is the whole worker's, so a Session that one file leaves running would fail a later file's tests.
import { afterAll, expect } from "vitest";
import { budget } from "../../src/session/registry/budget.ts";

const { join, leave } = Object.getPrototypeOf(budget);
/** The test that started each Session that is running. */
const running = new Map();

budget.join = (session) => {
  running.set(session, expect.getState().currentTestName);
  join.call(budget, session);
};
budget.leave = (session) => {
  running.delete(session);
  leave.call(budget, session);
};

afterAll(() => {
  if (running.size > 0)
    throw new Error(`Stop the server of each of these tests: ${[...running.values()].join("; ")}`);
});
