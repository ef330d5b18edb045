import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { button, collection, div, exportSite, h1, render, route, Session, view } from "toolips";
import { expect, test } from "vitest";
import { z } from "zod";
import { folder, serve } from "./support.ts";

const post = (title, body = "", more = "") => `---\ntitle: ${title}\n${more}---\n${body}\n`;
const published = ({ data }) => !data.draft;
const linksIn = (html) => Array.from(html.matchAll(/ (?:href|src|srcset)="([^"]*)"/g), ([, link]) => link);
const patient = { timeout: 20_000 };

test("entries have a slug, a url, data, content and headings", () => {
  const root = folder({
    "soup.md": post(
      "Soup",
      "# Hot *soup*\n\n<b>$title</b> $" + "{HOME}[^1]\n\n## Next {#then}\n\n[^1]: Ibid.",
    ),
    "2026/crème brûlée.MD": "No front matter",
    "bread/index.markdown": post("Bread"),
    "index.md": post("Home"),
    "draft.md": post("Draft", "", "draft: true\n"),
    ".hidden/a.md": "",
    "notes.txt": "",
  });
  const posts = collection(root, { base: "/posts/", filter: published });
  posts.entries.reverse();
  expect(posts.entries.map(({ slug, url, data }) => [slug, url, data.title])).toEqual([
    ["", "/posts", "Home"],
    ["2026/crème brûlée", "/posts/2026/cr%C3%A8me%20br%C3%BBl%C3%A9e", undefined],
    ["bread", "/posts/bread", "Bread"],
    ["soup", "/posts/soup", "Soup"],
  ]);
  const soup = { ...posts.get("soup") };
  expect(soup.headings).toEqual([
    { level: 1, id: "hot-soup", text: "Hot soup" },
    { level: 2, id: "then", text: "Next" },
  ]);
  expect(`${soup.content}`).toMatch(/^<h1 id="hot-soup">.*<b>\$title<\/b> \$\{HOME\}<sup.*Ibid/s);
  expect([posts.get("draft"), posts.get("constructor")]).toEqual([undefined, undefined]);

  const plain = collection(root, {
    markdown: { html: false },
    sort: (a, b) => b.slug.length - a.slug.length,
  });
  expect(render(plain.get("soup").content)).toContain("&lt;b&gt;");
  expect([plain.entries[0].slug, plain.get("").url]).toEqual(["2026/crème brûlée", "/"]);
});

test("a schema shapes the data, and each fault is told by file, line and field", () => {
  const schema = z.object({
    title: z.string(),
    date: z.coerce.date(),
    tags: z.array(z.string()).default([]),
  });
  const good = post("A", "", "date: 2026-03-02\n");
  expect(collection(folder({ "a.md": good }), { schema }).get("a").data).toEqual({
    title: "A",
    date: new Date("2026-03-02"),
    tags: [],
  });
  const root = folder({
    "a.md": good.replace("\n---", "\ntags: [x, 1]\n---"),
    "b.md": "",
    "c.md": post("a: b"),
  });
  const read = () => collection(root, { schema }).entries;
  expect(read).toThrow(expect.objectContaining({ code: "BAD_FRONT_MATTER" }));
  for (const part of ["a.md:4: the field tags.1 ", "b.md:1: the field title ", "c.md:2: the YAML"])
    expect(read).toThrow(join(root, part));
});

test("an asynchronous schema works in routes, and elsewhere after ready", async () => {
  const schema = z.object({ title: z.string().transform(async (title) => title.toUpperCase()) });
  const root = folder({ "a.md": post("a") });
  const posts = collection(root, { schema });
  expect(() => posts.entries).toThrow(/asynchronous.*ready/);
  const { url } = await serve({ pages: posts.routes(({ data }) => data.title) });
  expect(await (await fetch(`${url}/a`)).text()).toBe("A");
  writeFileSync(join(root, "a.md"), post("b"));
  await expect.poll(() => posts.get("a").data.title, patient).toBe("B");
  await expect(collection(folder({ "a.md": "" }), { schema }).ready()).rejects.toThrow(
    /a\.md:1: the field title/,
  );
});

test("bad settings, and two files with one address, are refused by name", () => {
  const root = folder({ "a.md": "", "a/index.md": "" });
  expect(() => collection(root).entries).toThrow(/are both at \/a/);
  expect(() => collection(join(root, "none"))).toThrow(/no folder at/);
  expect(() => collection(root, { base: "posts" })).toThrow(/base of collection/);
  expect(() => collection(root, { shema: 1 })).toThrow(/Did you mean schema/);
  expect(() => collection(root, { schema: {} })).toThrow(/Standard Schema/);
});

test("it follows new, changed, broken and deleted files", async () => {
  const root = folder({ "a.md": post("A"), "b.md": post("B") });
  const posts = collection(root);
  const titles = () => {
    try {
      return posts.entries.map(({ data }) => data.title).join();
    } catch (error) {
      return error.code;
    }
  };
  expect(titles()).toBe("A,B");
  const old = posts.get("b");
  writeFileSync(join(root, "a.md"), post("Z"));
  writeFileSync(join(root, "c.md"), post("C"));
  rmSync(join(root, "b.md"));
  await expect.poll(titles, patient).toBe("Z,C");
  expect(old.headings).toEqual([]);
  writeFileSync(join(root, "c.md"), post("["));
  await expect.poll(titles, patient).toBe("BAD_FRONT_MATTER");
  writeFileSync(join(root, "c.md"), post("C"));
  await expect.poll(titles, patient).toBe("Z,C");
});

test.each([
  ["[a](bread/index.md#top)", "/site/posts/bread#top"],
  ["[a](<./my soup.md?v=1>)", "/site/posts/my%20soup?v=1"],
  ["[a][b]\n\n[b]: my%20soup.md", "/site/posts/my%20soup"],
  ['<a href="bread/index.md">a</a>', "/site/posts/bread"],
  ["[a](/posts/bread/index.md) [b](/bread/index.md)", "/site/posts/bread", "/site/posts/bread"],
  ["[a](../guides/start.md)", "/site/docs/start"],
  ["[a](bread) [b](../bread/)", "/site/posts/bread", "/site/posts/bread"],
  [
    "[a](/about) [b](/) [c](../about) [d](/files/a.md)",
    "/site/about",
    "/site/",
    "/site/about",
    "/site/files/a.md",
  ],
  ["![a](pot.png) ![b](img\\pot.png)", "/site/posts/pot.png", "/site/posts/img/pot.png"],
  [
    '<picture>\n<source srcset="a.webp 1x, /b.webp 2x">\n</picture>',
    "/site/posts/a.webp 1x, /site/b.webp 2x",
  ],
  [
    "[a](#top) [b](https://a.test/b.md) [c](//a.test) [d](mailto:a@a.test)",
    "#top",
    "https://a.test/b.md",
    "//a.test",
    "mailto:a@a.test",
  ],
  [
    "[a](javascript:alert(1)) `[b](b.md)` [c](/.//a.test) [d](100%)",
    "about:invalid",
    "/site/a.test",
    "/site/posts/100%25",
  ],
])("under a basePath, the links of %j lead to the right page", async (body, ...links) => {
  const root = folder({
    "posts/a.md": body,
    "posts/my soup.md": "",
    "posts/bread/index.md": "",
    "guides/start.md": "",
  });
  collection(join(root, "guides"), { base: "/docs" });
  const posts = collection(join(root, "posts"), { base: "/posts" });
  const { url } = await serve({ pages: posts.routes(({ content }) => content) }, { basePath: "/site" });
  expect(linksIn(await (await fetch(`${url}/posts/a`)).text())).toEqual(links);
});

test("content gets the basePath in any route, in a view and on a live page, and whole addresses for a feed", async () => {
  const entry = collection(folder({ "a.md": "[b](/b)" })).get("a");
  const Post = view("Post", () => div(entry.content));
  const app = {
    session: new Session(),
    plain: route("/plain", () => div(entry.content, entry.content)),
    live: route("/live", () => [Post(), entry.content, button().on("click", () => {})]),
  };
  const { url } = await serve(app, { basePath: "/site" });
  for (const path of ["/plain", "/live"])
    expect((await (await fetch(url + path)).text()).match(/href="\/site\/b"/g)).toHaveLength(2);
  expect(linksIn(render(entry.content) + entry.html("https://a.test/site/"))).toEqual([
    "/b",
    "https://a.test/site/b",
  ]);
});

function illustrated() {
  const root = folder({
    "posts/soup/index.md": post("Soup", "![Pot](<a pot.png>) [Card](../card.pdf)", "cover: cover.jpg\n"),
    "posts/soup/a pot.png": "pot",
    "posts/soup/cover.jpg": "cover",
    "posts/card.pdf": "card",
    "posts/unused.png": "unused",
    "posts/draft.md": post("Draft", "![](plan.png)", "draft: true\n"),
    "posts/plan.png": "plan",
    "posts/.env": "secret",
    "outside.png": "secret",
  });
  const posts = collection(join(root, "posts"), { base: "/posts", filter: published });
  return { root, posts, pages: posts.routes((entry, c) => [h1({ text: c.path }), entry.content]) };
}

test("routes serve the entries and what they refer to, and nothing else", async () => {
  const { root, posts, pages } = illustrated();
  symlinkSync(join(root, "outside.png"), join(root, "posts/link.png"));
  symlinkSync(join(root, "posts"), join(root, "posts/loop"));
  writeFileSync(
    join(root, "posts/b.md"),
    "![](link.png) ![](.env) ![](../outside.png) [a](draft.md) ![](%2e%2e%2foutside.png)",
  );
  const { url } = await serve({ pages, missing: route("404", "Mine") }, { basePath: "/site" });
  const answer = async (path) => {
    const response = await fetch(`${url}/posts/${path}`);
    return [response.status, await response.text()];
  };
  const picture = await fetch(`${url}/posts/soup/a%20pot.png`);
  expect([picture.headers.get("content-type"), await picture.text()]).toEqual(["image/png", "pot"]);
  expect([await answer("soup/cover.jpg"), await answer("card.pdf")]).toEqual([
    [200, "cover"],
    [200, "card"],
  ]);
  expect(posts.get("soup").resolve("cover.jpg")).toBe("/posts/soup/cover.jpg");
  for (const path of ["soup", "soup/"])
    expect(await answer(path)).toEqual([200, expect.stringContaining("Pot")]);
  for (const path of [
    "",
    "draft",
    "draft.md",
    "b.md",
    "plan.png",
    "unused.png",
    "link.png",
    ".env",
    "..%2foutside.png",
  ])
    expect([path, ...(await answer(path))]).toEqual([path, 404, "Mine"]);
});

test("an export writes every entry, though nothing links to it, with its pictures", async () => {
  const { out, files } = await exportSite(
    { pages: illustrated().pages },
    { out: folder(), basePath: "/site" },
  );
  expect(files.sort()).toEqual([
    "404.html",
    "posts/card.pdf",
    "posts/soup/a pot.png",
    "posts/soup/index.html",
  ]);
  expect(readFileSync(join(out, "posts/soup/index.html"), "utf8")).toContain(
    'src="/site/posts/soup/a%20pot.png"',
  );
});
