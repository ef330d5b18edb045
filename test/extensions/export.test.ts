import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { a, button, h1, htmlDocument, raw, render } from "toolips/components";
import { Compression, exportSite, mount, udp } from "toolips/extensions";
import { HttpError, route } from "toolips/server";
import { Session } from "toolips/session";
import { expect, test } from "vitest";
import { sitemapFiles } from "../../src/extensions/export/sitemap.ts";
import { Journal } from "../support/live.ts";
import { folder } from "./support.ts";

function contents(out) {
  const names = readdirSync(out, { recursive: true, encoding: "utf8" }).filter((name) =>
    statSync(join(out, name)).isFile(),
  );
  return Object.fromEntries(
    names
      .filter((name) => name !== ".toolips-export.json")
      .map((name) => [name, readFileSync(join(out, name), "utf8")]),
  );
}

const page = (path, markup) => route(path, () => raw(markup));
const whole = (markup) => render(htmlDocument({ lang: "" }, raw(markup)));
const posts = route("/posts/:id", (c) => h1({ text: c.params.id }));

async function exported(app, options = {}) {
  const out = join(folder(), "site");
  await exportSite(app, { out, ...options });
  return contents(out);
}

test("routes, the pages they link to, mounted files and a 404 page are written", async () => {
  const root = folder({
    "public/a.css": "a{}",
    "public/deep/b.bin": "b",
    "public/.env": "secret",
    "outside.txt": "secret",
  });
  symlinkSync("../outside.txt", join(root, "public/link.txt"));
  symlinkSync("..", join(root, "public/deep/up"));
  const home =
    '<a href="/posts/1#top"></a><a href="/posts/caf%C3%A9"></a><a href="https://example.test/x"></a><a href="mailto:a@example.test"></a>';
  const service = udp(0, () => {});
  const app = {
    home: page("/", home),
    posts,
    feed: route("GET /feed.json", () => ({ up: service.listening })),
    form: route("POST /send", () => "sent"),
    files: mount("/static", join(root, "public")),
    missing: page("404", "<h1>Lost</h1>"),
    compression: new Compression({ threshold: 0 }),
    service,
  };
  const progress: string[] = [];
  const out = join(root, "site");
  const result = await exportSite(app, {
    out,
    paths: ["/posts/unlinked"],
    onProgress: ({ file }) => progress.push(file),
  });
  const expected = {
    "index.html": whole(home),
    "posts/1/index.html": whole("<h1>1</h1>"),
    "posts/café/index.html": whole("<h1>café</h1>"),
    "posts/unlinked/index.html": whole("<h1>unlinked</h1>"),
    "feed.json": '{"up":false}',
    "static/a.css": "a{}",
    "static/deep/b.bin": "b",
    "404.html": whole("<h1>Lost</h1>"),
  };
  expect(contents(out)).toEqual(expected);
  expect(progress.toSorted()).toEqual(Object.keys(expected).sort());
  expect(result).toEqual({
    out,
    files: progress,
    pages: 5,
    bytes: Buffer.byteLength(Object.values(expected).join("")),
  });
});

test("links are found in attributes, srcset, CSS and refreshes, and not in comments or scripts", async () => {
  const markup = `<img srcset="/f/1.png 1x,/f/2.png 2x" style="background:url('/f/3.png')"><video poster=/f/4.png></video>
    <link rel=stylesheet href="/a.css?v=2"><link rel=preconnect href=/no><meta http-equiv=refresh content="5; url=/f/5.png">
    <noscript><img src=/f/6.png></noscript><!-- <a href=/no> --><script>"<a href=/no>"</script><form action=/no></form>`;
  const css =
    '@import "f/7.png"; a { content: "url(/no)"; /* url(/no) */ background: url(f/8.png), url(data:,x) }';
  const typed = (type, body) => () => new Response(body, { headers: { "content-type": type } });
  const files = await exported({
    home: page("/", markup),
    css: route("/a.css", typed("text/css", css)),
    any: route("/f/:name", typed("image/png", "x")),
  });
  expect(Object.keys(files).filter((name) => name.startsWith("f/"))).toHaveLength(8);
});

test("relative links still lead where they did once a page is a folder", async () => {
  const about = page(
    "/posts/about",
    '<a href="2?a=1&amp;b#c">2</a><a href="#top">up</a><style>a{background:url(2)}</style>',
  );
  expect((await exported({ about, posts }))["posts/about/index.html"]).toBe(
    whole(
      '<a href="/posts/2?a=1&amp;b#c">2</a><a href="#top">up</a><style>a{background:url(/posts/2)}</style>',
    ),
  );
});

test("under basePath files are relative to it, and the client script is among them", async () => {
  const home = route("/", () => [
    a({ href: "/blog/posts/1" }),
    button("b").onClient("click", (cl) => cl.setText("b", "!")),
  ]);
  const files = await exported({ home, posts }, { basePath: "/blog" });
  const [, script] = /src="\/blog\/(_toolips\/client-[^"]+)"/.exec(files["index.html"]);
  expect(Object.keys(files)).toEqual(expect.arrayContaining(["index.html", "posts/1/index.html", script]));
  const stray = { home: page("/", '<a href="/shop/">shop</a>') };
  await expect(exported(stray, { basePath: "/blog" })).rejects.toThrow(/\/shop\/.*outside the basePath/);
  expect(await exported(stray, { basePath: "/blog", ignore: ["/shop/*"] })).toHaveProperty(["index.html"]);
});

test("a redirect becomes a page that leads on, and plain text stays text", async () => {
  const files = await exported({
    old: route("/old", (c) => c.redirect("/posts/2")),
    posts,
    text: route("/", () => "<b>"),
  });
  expect(files["old/index.html"]).toContain("url=/posts/2");
  expect(files["posts/2/index.html"]).toBe(whole("<h1>2</h1>"));
  expect(files["index.html"]).toContain("&lt;b");
});

test.each([
  ["latin1", ""],
  ["utf16le", "\ufeff"],
  ["utf8", "\ufeff"],
] as const)("a mounted page in %s has its links followed, and keeps its encoding", async (encoding, mark) => {
  const saved = (href) => Buffer.from(`${mark}<p>café</p>\r\n<a href="${href}"></a>`, encoding);
  const root = folder({ "about.html": saved("posts/1") });
  const { out, files } = await exportSite(
    { about: mount("/about", join(root, "about.html")), posts },
    { out: folder() },
  );
  expect(files).toContain("posts/1/index.html");
  expect(readFileSync(join(out, "about/index.html"))).toEqual(saved("/posts/1"));
});

test("with a Session, live pages fail the export and the others do not", async () => {
  const session = new Session();
  const app = {
    session,
    home: page("/", "plain"),
    clicks: route("/clicks", () => button("b").on("click", () => {})),
    ticks: route("/ticks", (c) => session.page(c) && h1({ text: "0" })),
  };
  await expect(exported(app)).rejects.toThrow(/\/clicks: it has server callbacks.*\n.*\/ticks: .*live page/);
  expect(await exported(app, { ignore: ["/clicks", "/ticks"] })).toMatchObject({
    "index.html": whole("plain"),
  });
});

const link = (href) => page("/bad", `<a href="${href}"></a>`);
test.each([
  ["a broken link", link("/nowhere"), /\/nowhere \(linked from \/bad\).*404/],
  ["a failing route", route("/bad", () => Promise.reject(new Error("no tea"))), /\/bad.*no tea/],
  ["a refusal", route("/bad", () => Promise.reject(new HttpError(403))), /\/bad.*403/],
  ["a server callback", route("/bad", () => button("b").on("click", () => {})), /\/bad.*server callbacks/],
  ["a page that never ends", route("/bad", () => new Promise(() => {})), /\/bad.*50 ms/, 50],
  ["a path that leaves the folder", link("/posts/..%2f..%2f..%2fescaped"), /escaped.*linked from \/bad/],
  [
    "a page that depends on its query",
    [link("/q?n=2"), route("/q", (c) => h1({ text: c.url.search }))],
    /\/q\?n=2.*query/,
  ],
  ["a redirect loop", route("/bad", (c) => c.redirect("/bad")), /\/bad.*circle/],
  ["a file and a folder of one name", [route("/bad", () => ({})), page("/bad/more", "")], /\/bad.*clashes/],
  ["endless links", [link("/n/1"), route("/n/:n", (c) => a({ href: `${c.params.n}1` }))], /maxPages/],
])(
  "%s fails the export by name, and leaves the last one whole",
  async (_, bad, message, timeout?: number) => {
    const root = folder();
    const out = join(root, "site");
    await exportSite({ home: page("/", "first") }, { out });
    const before = contents(root);
    const failing = exportSite({ home: page("/", "second"), posts, bad }, { out, timeout, maxPages: 20 });
    await expect(failing).rejects.toMatchObject({
      code: "EXPORT_FAILED",
      message: expect.stringMatching(message),
    });
    expect(contents(root)).toEqual(before);
    expect(readdirSync(out).sort()).toEqual([".toolips-export.json", "404.html", "index.html"]);
  },
);

test("every problem is told at once, and a first export that fails leaves nothing", async () => {
  const out = join(folder(), "deep/site");
  await expect(exportSite({ home: page("/", '<a href="/x"></a><img src="/y">') }, { out })).rejects.toThrow(
    /\/x.*\n.*\/y/,
  );
  expect(existsSync(join(out, ".."))).toBe(false);
});

test("a new export removes the last one's files, and never touches anyone else's", async () => {
  const [out, elsewhere] = [folder({ CNAME: "mine" }), folder()];
  await exportSite({ old: page("/old", "old") }, { out });
  await exportSite({ home: page("/", "new") }, { out });
  expect(readdirSync(out).sort()).toEqual([".toolips-export.json", "404.html", "CNAME", "index.html"]);
  writeFileSync(join(out, "notes.html"), "mine");
  symlinkSync(elsewhere, join(out, "linked"));
  const before = contents(out);
  for (const path of ["/notes.html", "/linked/page"]) {
    await expect(exportSite({ home: page("/", "newer"), clash: page(path, "x") }, { out })).rejects.toThrow(
      "is in the way",
    );
  }
  expect([contents(out), contents(elsewhere)]).toEqual([before, {}]);
});

test("out cannot be a file, or lie in a mounted folder", async () => {
  const root = folder({ "a.txt": "a" });
  await expect(exportSite({ home: page("/", "") }, { out: join(root, "a.txt") })).rejects.toThrow(
    "not a folder",
  );
  await expect(exportSite({ files: mount("/", root) }, { out: join(root, "site") })).rejects.toThrow(
    "inside the mounted folder",
  );
  expect(readdirSync(root)).toEqual(["a.txt"]);
});

test("progress counts the 404 page and the sitemap too", async () => {
  const counts = [];
  const out = folder();
  const app = [route("/", () => "home"), route("/other", () => "other")];
  const onProgress = ({ done, total }) => counts.push(`${done}/${total}`);
  await exportSite(app, { out, onProgress });
  expect(counts.splice(0)).toEqual(["1/3", "2/3", "3/3"]);
  await exportSite(app, { out, onProgress, sitemap: true, origin: "https://example.com" });
  expect(counts).toEqual(["1/3", "2/3", "3/3", "4/4"]);
});

test("a route's page is a whole document that names its encoding", async () => {
  const own = "<!doctype html><html lang=fr><head><title>Café</title>";
  const files = await exported({
    home: route("/", () => h1({ text: "Café" })),
    own: page("/own", own),
    declared: page("/declared", `${own}<meta charset=utf-8>`),
    ascii: page("/ascii", "<!doctype html><p>Tea"),
  });
  expect(files["index.html"]).toMatch(
    /^<!doctype html><html lang=""><head><meta charset="utf-8">.*<body><h1>Café<\/h1><\/body><\/html>$/,
  );
  expect(files["own/index.html"]).toBe(own.replace("<head>", '<head><meta charset="utf-8">'));
  expect(files["declared/index.html"]).toBe(`${own}<meta charset=utf-8>`);
  expect(files["ascii/index.html"]).toBe("<!doctype html><p>Tea");
});

test("the files that hosts read are written as they are, and no other dotfile", async () => {
  const hostFiles = {
    ".nojekyll": "",
    ".well-known/security.txt": "a",
    ".well-known/deep/did": "b",
    _headers: "c",
  };
  const root = folder({
    ...hostFiles,
    ".env": "x",
    ".git/HEAD": "x",
    ".well-known/.key": "x",
    "in/.nojekyll": "x",
  });
  symlinkSync(".env", join(root, ".domains"));
  symlinkSync("../.env", join(root, ".well-known/env"));
  const app = [mount("/", root), route("/CNAME", () => "example.com"), route("/.well-known/id", () => "d")];
  const { "404.html": _, ...files } = await exported(app);
  expect(files).toEqual({ ...hostFiles, CNAME: "example.com", ".well-known/id": "d" });

  const out = folder({ ".nojekyll": "mine" });
  for (const apps of [app, page("/", "")]) await exportSite(apps, { out });
  expect(contents(out)[".nojekyll"]).toBe("mine");
});

test("pictures for sharing and a manifest's icons are written, and a missing one only warns", async () => {
  const journal = new Journal();
  const head = `<meta property="og:image" content="https://a.test/b/og/1.png"><meta name=twitter:image content="/b/gone.png">
    <meta name=description content="/b/no"><link rel=manifest href="/b/app.webmanifest">`;
  const typed = (type, body) => () => new Response(body, { headers: { "content-type": type } });
  const app = [
    journal,
    page("/", head),
    route("/app.webmanifest", typed("application/manifest+json", '{"icons":[{"src":"og\\/2.png"}]}')),
    route("/og/:name", typed("image/png", "x")),
  ];
  const options = { origin: "https://a.test", basePath: "/b" };
  expect(await exported(app, options)).toMatchObject({ "og/1.png": "x", "og/2.png": "x" });
  expect(journal.warnings).toEqual([expect.stringMatching(/\/b\/gone.png \(linked from \/b\/\).*404/)]);
  await expect(exported([app, page("/shows", "<img src=/b/gone.png>")], options)).rejects.toThrow("gone.png");
});

test("a sitemap lists the pages that search engines should have", async () => {
  const modified = "Fri, 02 Jan 2026 03:04:05 GMT";
  const app = [
    page("/", '<a href="/b/posts/caf%C3%A9&co"></a>'),
    posts,
    page("/about.html", ""),
    page("/named", '<link rel=canonical href="https://a.test/b/named">'),
    page("/copy", '<link rel=canonical href="/b/named">'),
    page("/secret", '<meta name=ROBOTS content="noindex, follow">'),
    page("404", ""),
    route("/old", (c) => c.redirect("/b/")),
    route("/dated", (c) => c.respond(h1(), { headers: { "last-modified": modified } })),
    route("/hidden", (c) => c.respond(h1(), { headers: { "x-robots-tag": "noindex" } })),
    route("/feed.json", () => ({})),
  ];
  const options = { origin: "https://a.test", basePath: "/b", sitemap: true };
  const xml = (await exported(app, options))["sitemap.xml"];
  expect(xml.match(/(?<=<loc>https:..a.test)[^<]*/g)).toEqual([
    "/b/",
    "/b/about.html",
    "/b/dated/",
    "/b/named",
    "/b/posts/caf%C3%A9%26co/",
  ]);
  expect(xml).toContain("/dated/</loc><lastmod>2026-01-02T03:04:05.000Z</lastmod>");
  await expect(exported(app, { sitemap: true })).rejects.toThrow("needs `origin`");
  await expect(exported([app, route("/sitemap.xml", "")], options)).rejects.toThrow("the app has it");
});

test("a sitemap of more than 50,000 pages is an index of several", () => {
  const pages = Array.from({ length: 50_001 }, (_, n) => ({ url: `https://a.test/${n}`, modified: null }));
  const files = sitemapFiles(pages, new URL("https://a.test/"));
  expect([...files].map(([name, xml]) => [name, xml.split("<loc>").length - 1])).toEqual([
    ["sitemap-1.xml", 50_000],
    ["sitemap-2.xml", 1],
    ["sitemap.xml", 2],
  ]);
  expect(files.get("sitemap.xml")).toContain("<sitemap><loc>https://a.test/sitemap-2.xml</loc></sitemap>");
});

test("an answer is written byte for byte however Node frames it, and one that breaks off fails", async () => {
  const big = Buffer.alloc(3_000_000, "0123456789\r\n\r\n");
  const rawRoute = (path, write) =>
    route(path, (c) => write(c.takeOver().setHeader("content-type", "application/zip")));
  const app = {
    piped: rawRoute("/piped.zip", (raw) =>
      pipeline(Readable.from([big.subarray(0, 1e6), big.subarray(1e6, 1e6 + 9), big.subarray(1e6 + 9)]), raw),
    ),
    hinted: rawRoute("/hinted.zip", (raw) => {
      raw.writeEarlyHints({ link: "</a.css>; rel=preload" });
      raw.setHeader("transfer-encoding", "chunked").flushHeaders();
      raw.write("a");
      raw.end("b");
    }),
  };
  const { out } = await exportSite(app, { out: folder() });
  expect(readFileSync(join(out, "piped.zip")).equals(big)).toBe(true);
  expect(readFileSync(join(out, "hinted.zip"), "utf8")).toBe("ab");

  const broken = {
    cut: rawRoute("/cut.zip", (raw) => void raw.write("a", () => raw.destroy())),
  };
  await expect(exportSite(broken, { out })).rejects.toThrow(/cut\.zip: .*broken off/);
});
