import { join } from "node:path";
import { exportSite, mount } from "toolips";
import { expect, test } from "vitest";
import * as app from "../../playground/examples/blog/app.ts";
import { readPost, readPosts } from "../../playground/examples/blog/posts.ts";
import { folder, serve } from "../extensions/support.ts";
import { useBrowser } from "../support/browser.ts";

const open = useBrowser();

async function exported(basePath) {
  const { out, pages } = await exportSite(app, { out: folder(), basePath });
  expect(pages).toBe(readPosts().length + 2);
  return serve({ site: mount("/", out) }, { basePath });
}

test.each([
  ["served", () => serve(app, { basePath: "/notes" })],
  ["exported", () => exported("/notes")],
])("the blog, %s under a basePath, can be read from link to link", async (_, started) => {
  const tab = await open(`${(await started()).url}/`);
  expect(await tab.locator("h2").allTextContents()).toEqual(readPosts().map(({ title }) => title));
  await tab.click("text=A post is a Markdown file");
  expect(await tab.textContent("#content table ~ p")).toContain("so <script> is only a word");
  await tab.click("text=how the layout works");
  await tab.waitForURL(/\/notes\/posts\/one-layout\/?$/);
  expect(await tab.title()).toBe("One layout, in plain HTML");
  expect(await tab.textContent("pre")).toContain("<title>$title</title>");
  expect(await tab.evaluate(() => getComputedStyle(document.body).maxWidth)).toBe("640px");
  expect(tab.problems).toEqual([]);
});

test("an unknown post gets the blog's own 404 page", async () => {
  const response = await fetch(`${(await serve(app)).url}/posts/nothing`);
  expect([response.status, await response.text()]).toEqual([404, expect.stringContaining("No such page")]);
});

test("a post saved on Windows reads the same, and a bad heading names its file", () => {
  const text = "---\ntitle: Café\ndate: 2026-01-02\nsummary: s\n---\nbody\n";
  const root = folder({
    "clean/a.md": text,
    "windows/a.md": Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
    "bare.md": "body",
    "date.md": text.replace("2026-01-02", "02/01/2026"),
  });
  expect(readPost(join(root, "windows/a.md"))).toEqual(readPost(join(root, "clean/a.md")));
  expect(() => readPost(join(root, "bare.md"))).toThrow(/bare\.md needs a line/);
  expect(() => readPost(join(root, "date.md"))).toThrow(/date\.md.*YYYY-MM-DD/);
});
