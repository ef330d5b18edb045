import { expect, test } from "vitest";
import { seeds } from "../session/convergence/scenario.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { serve } from "../support/serve.ts";
import { ForestScenario } from "./forest.ts";

const open = useBrowser();

/** Runs in the page: clicks, waits for the answer, and gives the forest's HTML. */
function step() {
  const button = document.getElementById("step");
  button.click();
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (button.hasAttribute("aria-busy")) return;
      observer.disconnect();
      resolve(document.getElementById("forest").outerHTML);
    });
    observer.observe(button, { attributes: true });
  });
}

test("random views show a fresh render of their state in Chromium", { timeout: 600_000 }, async () => {
  const scenario = new ForestScenario();
  const server = await serve(scenario.app);
  const tab = await open();
  for (const seed of seeds(101, 8)) {
    await tab.goto(`${server.url}/?seed=${seed}`);
    await untilLive(tab);
    await scenario.run({ step: () => tab.evaluate(step) });
    const problems = tab.problems.filter((problem) => !/A callback failed|404/.test(problem));
    expect(problems, `seed ${seed}`).toEqual([]);
  }
});
