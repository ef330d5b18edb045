// Reads docs/tutorial.md as its reader does: a `ts NAME` block is a whole file, and a `diff NAME` block changes one.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/tiers.ts";

export const tutorial = readFileSync(join(root, "docs/tutorial.md"), "utf8").replaceAll("\r", "");

function patched(file: string, diff: string): string {
  return diff.split("@@\n").reduce((text, hunk) => {
    const without = (lines: RegExp) => hunk.replace(lines, "").replace(/^./gm, "");
    const around = text.split(without(/^\+.*\n/gm));
    if (around.length !== 2) throw new Error(`This fits ${around.length - 1} places, and not one:\n${hunk}`);
    return around.join(without(/^-.*\n/gm));
  }, file);
}

/** The files that the reader has written on reaching a heading. */
export function filesBefore(heading: string): Record<string, string> {
  const [text, rest] = tutorial.split(`\n## ${heading}`);
  if (rest === undefined) throw new Error(`The tutorial has no heading "${heading}".`);
  const files = {};
  for (const [, kind, name, code] of text.matchAll(/^```(ts|diff) (\S+)\n(.*?)^```/gms)) {
    files[name] = kind === "ts" ? code : patched(files[name], code);
  }
  return files;
}
