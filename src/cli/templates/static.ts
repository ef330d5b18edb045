import type { Template } from "./template.ts";

const app = `import { type Connection, File, mount, route } from "toolips";

const here = (path: string) => new URL(path, import.meta.url);

/** Puts a Markdown file into the layout. \`c.href\` keeps links right under a base path. */
function page(c: Connection, title: string, file: string) {
  const content = new File(here(\`pages/\${file}\`)).interpolate();
  return new File(here("layout.html")).interpolate({ title, content, root: c.href("/") });
}

export const home = route("GET /", (c) => page(c, "Home", "home.md"));
export const about = route("GET /about", (c) => page(c, "About", "about.md"));
export const files = mount("/public", here("public"));
`;

const layout = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>$title</title>
    <link rel="stylesheet" href="\${root}public/style.css">
  </head>
  <body>
    <nav><a href="$root">Home</a> <a href="\${root}about">About</a></nav>
    <main>$content</main>
  </body>
</html>
`;

const style = `:root { color-scheme: light dark; font: 1.1rem/1.6 system-ui, sans-serif; }
body { max-width: 40rem; margin: 3rem auto; padding: 0 1rem; }
nav { display: flex; gap: 1.25rem; }
a { color: light-dark(#4f46e5, #a5a0ff); }
`;

const test = `import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportSite } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import * as app from "./app.ts";

test("the site builds, with no broken link", async () => {
  const out = await mkdtemp(join(tmpdir(), "site-"));
  onTestFinished(() => rm(out, { recursive: true }));
  await exportSite(app, { out });
  expect(await readFile(join(out, "about/index.html"), "utf8")).toContain("<h1>About</h1>");
});
`;

export const staticSite: Template = {
  files: {
    "app.ts": app,
    "layout.html": layout,
    "pages/home.md": "# Hello\n\nThis page is `pages/home.md`. `npm run build` writes the site to `site/`.\n",
    "pages/about.md": "# About\n\nTo add a page, write a Markdown file and give it a route in `app.ts`.\n",
    "public/style.css": style,
    "app.test.ts": test,
    ".gitignore": "node_modules/\nsite/\n",
  },
  scripts: { build: "toolips build app.ts --out site" },
};
