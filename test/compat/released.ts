import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { root } from "./project.ts";

/** The folder of the released commit, installed and built. */
export const released = resolve(root, process.env.RELEASED_BUILD ?? ".toolips/released");

/** A suite that needs the released build. Without it, it says so and is skipped, or with `CI=true`, fails. */
export function describeWithRelease(name: string, suite: () => void) {
  const lack = `there is no released build at ${released}. Run .ci/build-released`;
  if (existsSync(join(released, "dist/index.js"))) describe(name, suite);
  else if (process.env.CI === "true") test(name, () => expect.fail(`CI=true skips nothing, and ${lack}.`));
  else {
    process.stderr.write(`Skipped "${name}": ${lack}.\n`);
    describe.skip(name, suite);
  }
}
