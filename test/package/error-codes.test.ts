import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";

const root = resolve(import.meta.dirname, "../..");
const read = (path) => readFileSync(join(root, path), "utf8");
const found = (text, pattern) => [...new Set(Array.from(text.matchAll(pattern), ([, code]) => code))].sort();

const union = found(read("src/base/error-codes.ts"), /\| "(\w+)"/g);
const source = readdirSync(join(root, "src"), { recursive: true })
  .filter((file) => /(?<!generated|error-codes)\.ts$/.test(file))
  .map((file) => read(join("src", file)))
  .join("\n");

test("the tables of limits-and-errors.md list exactly the codes of ErrorCode", () => {
  const [, errors] = read("docs/limits-and-errors.md").split("\n## Errors\n");
  const rows = errors.split("\n").filter((line) => line.startsWith("|"));
  expect(found(rows.join("\n"), /`([A-Z][A-Z_]{3,})`/g)).toEqual(union);
});

// The compiler cannot tell, since a ToolipsError also takes a program's own codes.
test("every code that the source gives or tests for is an ErrorCode", () => {
  const used = found(source, /(?:Error\(|\bcode(?::| =| [=!]==))\s*(?:[^"\n]*\? )?"([A-Z][A-Z_]{3,})"/g);
  const isNodes = (code) => /^(ERR_\w+|E[A-Z]+)$/.test(code);
  expect(used).toContain("BAD_NESTING");
  expect(used.filter((code) => !union.includes(code) && !isNodes(code))).toEqual([]);
});

test("every ErrorCode is in use", () => {
  expect(union.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});
