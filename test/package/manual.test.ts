import { readFileSync } from "node:fs";
import { join } from "node:path";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { entryPoints } from "../../scripts/public-api.mjs";
import { filesIn, root } from "../support/tiers.ts";

const captures = (text, pattern) => Array.from(text.matchAll(pattern), ([, first]) => first);

/**
 * The names that a page documents. A sample's import counts, since samples are compiled, and so does the list
 * of HTML builders. Code in prose counts only for a name with a capital: `start` may be a command, `main` a tag.
 */
function documentedIn(page) {
  const imported = captures(page, /^import (?:type )?\{([^}]*)\} from "toolips(?:\/[\w-]+)?"/gm).flatMap(
    (list) => captures(list, /(?:^|,)\s*(?:type )?(\w+)/g),
  );
  const builders = captures(page, /^The HTML builders are:\n\n((?:.+\n)+)/gm).flatMap((list) =>
    captures(list, /`(\w+)`/g),
  );
  const spans = new MarkdownIt()
    .parse(page, {})
    .flatMap(({ children }) => children ?? [])
    .filter(({ type }) => type === "code_inline");
  const named = spans.flatMap(({ content }) =>
    captures(content, /^(?:new |await )?(\w*[A-Z]\w*)(?:$|[(<])/g),
  );
  return [...imported, ...builders, ...named];
}

test("every export is in the manual", () => {
  // The page for users of Toolips.jl also has Julia's names.
  const pages = ["README.md", ...filesIn("docs")].filter((path) => /(?<!from-julia)\.md$/.test(path));
  const documented = pages.flatMap((path) =>
    documentedIn(readFileSync(join(root, path), "utf8").replaceAll("\r", "")),
  );
  const names = new Set(entryPoints().flatMap(([, exported]) => exported.map(([name]) => name)));
  expect([...names].filter((name) => !documented.includes(name))).toEqual([]);
});

test.each([
  ["Pick a Session to start the main Room.", []],
  ["Run `start`, in `main`, with `a(b)` or `tab.setText()`.", []],
  ['```ts\nimport { start } from "express";\nconst main = `Room`;\n```\n', []],
  ['```ts\nimport { type Child, start as go } from "toolips/server";\n```\n', ["Child", "start"]],
  ["The HTML builders are:\n\n`a`\n`main`\n\n`start`\n", ["a", "main"]],
  ["`new Session()` gives a `Room<T>`; see `safeUrl`.", ["Session", "Room", "safeUrl"]],
])("the page %j documents %j", (page, names) => {
  expect(documentedIn(page)).toEqual(names);
});
