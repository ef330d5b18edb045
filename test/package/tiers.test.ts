import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { filesIn, importsOf, MARK, root, tierOf } from "../support/tiers.ts";

test.each([
  ["a/x.test.ts", 'import { route } from "toolips";', "quick"],
  ["a/x.test.ts", 'import type { Page } from "playwright-core";', "quick"],
  ["a/x.test.ts", 'import {\n  open,\n} from "./tabs.ts";', "browser"],
  ["a/x.test.ts", 'import { fork } from "node:child_process";', "process"],
  ["a/x.test.ts", 'import "../../scripts/build.mjs";', "package"],
  ["a/x.test.ts", 'import "./tabs.ts";\nimport "../support/built.ts";', "package"],
  ["a/x.test.ts", `${MARK}\nimport "toolips";`, "process"],
  ["compat/deep/x.test.ts", "", "package"],
  ["engines/x.test.ts", "", "process"],
])("test/%s with %j is in the %s tier", (name, source, tier) => {
  const base = mkdtempSync(join(tmpdir(), "tiers-"));
  onTestFinished(() => rmSync(base, { recursive: true }));
  const files = { [name]: source, "a/tabs.ts": 'export * from "playwright-core";' };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(base, "test", path)), { recursive: true });
    writeFileSync(join(base, "test", path), text);
  }
  expect(tierOf(`test/${name}`, base)).toBe(tier);
});

test("every file that holds tests is run by a tier, or imported by one that is", () => {
  const files = ["src", "scripts", "bench", "test"].flatMap((folder) => filesIn(folder));
  const run = files.filter((file) => /^test\/.*\.test(-d)?\.tsx?$/.test(file));
  const reached = new Set(run.flatMap((file) => importsOf(file)));
  const holdsTests = (file) =>
    /\.[cm]?[jt]sx?$/.test(file) &&
    !file.startsWith("src/cli/templates/") &&
    /^(test|it|describe)\w*[.(]/m.test(readFileSync(join(root, file), "utf8"));
  // The frozen samples are the input of a test.
  const strays = files.filter((file) => holdsTests(file) && !file.startsWith("test/compat/"));
  expect(
    strays.filter((file) => !reached.has(join(root, file))),
    "Name it test/**/*.test.ts",
  ).toEqual([]);
});
