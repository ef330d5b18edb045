import { join } from "node:path";
import { expect, test } from "vitest";
import * as app from "../../playground/examples/blog/app.ts";
import { readPost } from "../../playground/examples/blog/posts.ts";
import { folder, serve } from "../extensions/support.ts";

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
