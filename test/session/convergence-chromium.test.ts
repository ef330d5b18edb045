import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { roundTrip } from "./convergence/in-page.ts";
import { Scenario, seeds } from "./convergence/scenario.ts";

const open = useBrowser();

test("DOM, mirror and model agree after random calls in Chromium", { timeout: 600_000 }, async () => {
  const scenario = new Scenario();
  const server = await serve(scenario.app);
  const tab = await open();
  for (const seed of seeds(101, 8)) {
    await tab.goto(`${server.url}/?seed=${seed}`);
    await untilLive(tab);
    await scenario.run({
      isBrowser: true,
      evaluate: (run, argument) => tab.evaluate(run, argument),
      settle: () => tab.evaluate(roundTrip),
    });
    const problems = tab.problems.filter((problem) => !/A callback failed|404/.test(problem));
    expect(problems, `seed ${seed}`).toEqual([]);
  }
});
