import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const HEAVY = /node_modules[\\/](@babel|piscina|send|negotiator|resolve\.exports)[\\/]/;

test("importing the extensions loads none of their dependencies", () => {
  const script = `import { createRequire } from "node:module";
    await import("./src/extensions/index.ts");
    console.log(JSON.stringify(Object.keys(createRequire(import.meta.url).cache)));`;
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const loaded = execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], {
    cwd,
  });
  expect(JSON.parse(String(loaded)).filter((path) => HEAVY.test(path))).toEqual([]);
});
