import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/tiers.ts";
import { filesBefore, tutorial } from "./text.ts";

const visibleIn = (folder) => readdirSync(folder).filter((name) => !name.startsWith("."));
const steps = visibleIn(join(root, "playground/tutorial")).sort();

test.each(steps)("a reader who follows the tutorial's code has exactly the files of %s", (step) => {
  const folder = join(root, "playground/tutorial", step);
  const files = visibleIn(folder).map((name) => [
    name,
    readFileSync(join(folder, name), "utf8").replaceAll("\r", ""),
  ]);
  // The last folder also has the test, which the step after it adds.
  const next = Number.parseInt(step, 10) + (step === steps.at(-1) ? 2 : 1);
  expect(filesBefore(`${next}.`)).toEqual(Object.fromEntries(files));
  expect(tutorial).toContain(`(../playground/tutorial/${step})`);
});
