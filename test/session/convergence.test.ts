import { Server } from "toolips";
import { visit } from "toolips/testing";
import { afterAll, test } from "vitest";
import { Records } from "./convergence/records.ts";
import { Scenario, seeds } from "./convergence/scenario.ts";

const scenario = new Scenario();
const server = new Server(scenario.app);
afterAll(() => server.stop());

test.for(seeds(1, 30))("DOM, mirror and model agree after random calls (seed %i)", async (seed) => {
  await using tab = await visit(server, `/?seed=${seed}`, { timeout: 20_000 });
  const window = tab.document.defaultView;
  await scenario.run({
    isBrowser: false,
    evaluate: async (run, argument) => structuredClone(window.eval(`(${run})`)(argument)),
    settle: () =>
      tab.fire("barrier", "click").catch((error) => {
        // The scenario judges failed callbacks itself, since it plans some.
        if (error.code !== "CALLBACK_FAILED") throw error;
      }),
  });
});

const records = new Records();
const recordServer = new Server(records.app);
afterAll(() => recordServer.stop());

test.for(seeds(1, 15))("drafts and stale events stay with their records (seed %i)", async (seed) => {
  await using tab = await visit(recordServer, `/?seed=${seed}`, { timeout: 20_000 });
  const window = tab.document.defaultView;
  await records.run({
    isBrowser: false,
    evaluate: async (run, argument) => structuredClone(window.eval(`(${run})`)(argument)),
    settle: () => tab.fire("barrier", "click"),
  });
});
