import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { File } from "toolips/interpolate";
import { onTestFinished } from "vitest";

/** Saves a file in a folder of its own, which is removed with the test. */
export function saved(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "toolips é "));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return new File(join(folder, name));
}

/** Turns each `#{name}` into a placeholder with braces, which a linter would take for a slip in a string. */
export const braced = (text) => text.replaceAll("#{", "$" + "{");

/** The same for `{{name}}`, which reads better around a block's tag. */
export const typed = (text) => text.replace(/\{\{([^{}]*)\}\}/g, (_, inside) => `\${${inside}}`);
