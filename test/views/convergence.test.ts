import { Server } from "toolips";
import { visit } from "toolips/testing";
import { afterAll, test } from "vitest";
import { seeds } from "../session/convergence/scenario.ts";
import { ForestScenario } from "./forest.ts";

const scenario = new ForestScenario();
const server = new Server(scenario.app);
afterAll(() => server.stop());

test.for(seeds(1, 30))("random views show a fresh render of their state (seed %i)", async (seed) => {
  await using tab = await visit(server, `/?seed=${seed}`, { timeout: 20_000 });
  await scenario.run({
    async step() {
      await tab.click("step").catch((error) => {
        // The scenario judges failed callbacks itself, since it plans some.
        if (error.code !== "CALLBACK_FAILED") throw error;
      });
      return tab.document.getElementById("forest").outerHTML;
    },
  });
});
