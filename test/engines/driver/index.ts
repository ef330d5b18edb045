import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { chromium } from "./chromium.ts";
import type { Browser } from "./engine.ts";
import { firefox } from "./firefox.ts";
import { Tab } from "./tab.ts";
import { webkit } from "./webkit.ts";

const ENGINES = { chromium, firefox, webkit };
const picked = process.env.ENGINES ? process.env.ENGINES.split(",") : Object.keys(ENGINES);
const unknown = picked.find((name) => !Object.hasOwn(ENGINES, name));
if (unknown !== undefined) {
  throw new Error(
    `ENGINES names "${unknown}". It takes any of ${Object.keys(ENGINES)}, with commas between.`,
  );
}

const isOnPath = (program) =>
  process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));

/**
 * Runs a file's scenarios in each engine, or in those that ENGINES names. `open` gives a tab as a new visitor,
 * closed with the test. An engine that is not installed says so and is skipped, or with `CI=true`, fails.
 *
 * @example
 * inEachEngine((open) => {
 *   test("a click counts", async () => {
 *     const tab = await open((await serveLive(counter)).url);
 *     await tab.click("#more");
 *     await expect.poll(() => tab.textContent("#count")).toBe("1");
 *   });
 * });
 */
export function inEachEngine(scenarios: (open: (url?: string) => Promise<Tab>, engine: string) => void) {
  for (const name of picked) {
    const missing = ENGINES[name].programs.find((program) => !isOnPath(program));
    if (missing && process.env.CI === "true") {
      test(name, () => expect.fail(`${missing} is not on PATH, and CI=true does not skip its tests.`));
      continue;
    }
    if (missing) process.stderr.write(`Skipped the scenarios in ${name}: ${missing} is not on PATH.\n`);
    describe.skipIf(missing)(name, { timeout: 120_000 }, () => {
      let launched: Promise<Browser> | undefined;
      afterAll(async () => (await launched)?.close());
      scenarios(async (url) => {
        launched ??= ENGINES[name].launch();
        const tab = await Tab.open(await launched);
        onTestFinished(() => tab.close());
        if (url) await tab.goto(url);
        return tab;
      }, name);
    });
  }
}
