import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { projectFiles } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { root } from "../support/tiers.ts";

test("a project whose island imports a style sheet and a picture has no type errors", () => {
  const folder = mkdtempSync(join(tmpdir(), "toolips-project-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const island = `import "./look.css";\nimport pin from './pin.2x.PNG';\nexport default (): string => pin;\n`;
  for (const [path, text] of Object.entries(projectFiles({ name: "map", files: { "map.ts": island } })))
    writeFileSync(join(folder, path), text);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(join(root, "node_modules/@types"), join(folder, "node_modules/@types"), "junction");
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});
