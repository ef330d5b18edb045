// The starter is the `blog` example, with a real highlighter, a test and a script that builds it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { ownFolder } from "../../extensions/project/dependency.ts";
import type { Template } from "./template.ts";

const highlight = `import hljs from "highlight.js/lib/common";

/** Code in a language that highlight.js does not know stays plain. The colours are in public/blog.css. */
export function highlight(code: string, language: string) {
  return hljs.getLanguage(language) && hljs.highlight(code, { language }).value;
}
`;

const test = `import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportSite } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import * as app from "./app.ts";

test("the site builds, with no broken link", async () => {
  const out = await mkdtemp(join(tmpdir(), "site-"));
  onTestFinished(() => rm(out, { recursive: true }));
  const { files } = await exportSite(app, { out });
  expect(files).toEqual(expect.arrayContaining(["index.html", "feed.atom"]));
});
`;

const readme = `# A blog

\`\`\`sh
npm install
npm run dev     # serves it, and follows your edits
npm run build   # writes it to site/
\`\`\`

| To change | Edit |
|---|---|
| the posts and the other pages | \`posts/\` and \`pages/\` |
| the name, and the number of posts on a page | the top of \`app.ts\` |
| the look | the \`.html\` files and \`public/\` |
| the address in the feed and the sitemap | \`--origin\` in the build script of \`package.json\` |

For a site below the root, add \`--base-path /blog\` to that script.
`;

function exampleFiles(): Record<string, string> {
  const [source, built] = ["", "dist"].map((top) => join(ownFolder(), top, "playground/examples/blog")) as [
    string,
    string,
  ];
  const folder = existsSync(source) ? source : built;
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((found) => found.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  const files = paths.map((path) => [relative(folder, path).replaceAll(sep, "/"), path] as const);
  return Object.fromEntries(
    files
      .filter(([name]) => !/^(\.|site\/|node_modules\/)/.test(name))
      .map(([name, path]) => [name, readFileSync(path, "utf8")]),
  );
}

export const staticSite: Template = {
  get files() {
    return {
      ...exampleFiles(),
      "highlight.ts": highlight,
      "app.test.ts": test,
      "README.md": readme,
    };
  },
  dependencies: ["highlight.js", "zod"],
  scripts: { build: "toolips build app.ts --out site --origin https://example.com --sitemap" },
};
