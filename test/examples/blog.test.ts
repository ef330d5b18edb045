import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportSite } from "toolips";
import { expect, test } from "vitest";
import * as app from "../../playground/examples/blog/app.ts";
import { folder, serve } from "../extensions/support.ts";

test("an unknown post, a draft, an unused tag and a page past the last get the blog's own 404 page", async () => {
  const { url } = await serve(app);
  for (const path of ["/posts/nothing", "/posts/next-post", "/tags/none", "/page/3", "/page/0", "/other"]) {
    const response = await fetch(url + path);
    expect([path, response.status, await response.text()]).toEqual([
      path,
      404,
      expect.stringContaining("No such page"),
    ]);
  }
});

test("it exports its posts, pictures, tags, pages, feed and sitemap under a basePath", async () => {
  const root = "https://example.com/notes/";
  const settings = { origin: "https://example.com", basePath: "/notes", sitemap: true };
  const { out, files } = await exportSite(app, { out: folder(), ...settings });
  const read = (file) => readFileSync(join(out, file), "utf8");
  expect(files).toEqual(
    expect.arrayContaining([
      "about/index.html",
      "page/2/index.html",
      "tags/hosting/index.html",
      "posts/pictures/hills.svg",
    ]),
  );
  expect(files.map(read).join()).not.toContain("The next post");
  expect(read("posts/one-layout/index.html")).toContain('<span class="hljs-keyword">const</span>');
  expect(read("sitemap.xml")).toContain(`<loc>${root}posts/pictures/</loc>`);
  const feed = read("feed.atom");
  expect(feed.match(/(?<=<id>)[^<]+/g)).toEqual([
    root,
    ...app.posts.entries.map(({ slug }) => `${root}posts/${slug}`),
  ]);
  expect(feed).toContain(`&lt;img src=&quot;${root}posts/pictures/hills.svg&quot;`);
});
