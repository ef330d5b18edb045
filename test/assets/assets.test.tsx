// Tier: process

import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { resolve } from "node:path";
import {
  asset,
  body,
  button,
  canvas,
  defer,
  div,
  exportSite,
  File,
  html,
  htmlDocument,
  img,
  island,
  link,
  p,
  proxy,
  render,
  route,
  Session,
  script,
  style,
  svg,
  view,
} from "toolips";
import { visit } from "toolips/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { ask, folder, serve } from "../extensions/support.ts";
import { addressesIn, files, textAt } from "./support.ts";

const ISLAND = "export default (element, { data }) => { element.textContent = data; };";

/** Serves one page, and gives its text and the address of the last built file in it. */
async function served(page, options?) {
  const server = await serve({ home: route("/", page) }, options);
  const response = await fetch(`${server.url}/`);
  const text = await response.text();
  const url = new URL(addressesIn(text).at(-1) ?? "/", server.url);
  return { server, status: response.status, text, url };
}

const sheetOf = async (file) => textAt((await served(() => link({ href: asset(file) }))).url);

describe("an asset", () => {
  test("stands wherever a URL does, under basePath", async () => {
    const at = files({
      "logo.png": "picture",
      "page.html": '<img src="$logo"><script src="$logo"></script><p style="background: url($logo)"></p>',
      "post.md": "![A logo]($logo)",
      "look.css": "p { background: $logo }",
    });
    const logo = asset(at("logo.png"));
    const places = [
      img({ src: logo }),
      img({ srcset: `${logo} 2x` }),
      svg.use({ href: logo }),
      p({ style: { backgroundImage: logo } }),
      p().style(style(".hero", { backgroundImage: logo })),
      style("@font-face", { fontFamily: "Own", src: logo }),
      html`<script src=${logo}></script>`,
      html`<script>go(${logo})</script>`,
      html`<style>p { background: ${logo} }</style>`,
      <img src={logo} alt="" />,
      button().onClient("click", (cl) => cl.setImage("one", logo)),
      ...["page.html", "post.md", "look.css"].map((name) => new File(at(name)).interpolate({ logo })),
    ];
    const server = await serve(
      {
        place: route("/:n", (c) =>
          htmlDocument({}, c.params.n === "2" ? svg(places[2]) : places[c.params.n]),
        ),
        json: route("/json", (c) => ({ logo, linked: c.href(`${logo}`) })),
        moved: route("/moved", (c) => c.redirect(logo)),
      },
      { basePath: "/shop" },
    );
    const { logo: address, linked } = await (await fetch(`${server.url}/json`)).json();
    expect(address).toMatch(/^\/shop\/_toolips\/assets\/logo\.[\da-f]{16}\.png$/);
    expect(linked).toBe(address);
    expect((await ask(server.url, "/shop/moved")).headers.location).toBe(address);
    for (const n of places.keys()) {
      const text = await textAt(`${server.url}/${n}`);
      expect(addressesIn(text), text).toEqual([address]);
      if (/background|font-face/.test(text)) expect(text).toContain(`url(${address})`);
    }
    const response = await fetch(new URL(address, server.url));
    expect(await response.text()).toBe("picture");
    expect(response.headers.get("content-type")).toBe("image/png");
    expect(response.headers.get("cache-control")).toBe("public, max-age=31536000, immutable");
  });

  test("is named by its content alone, and a later server sees an edit", async () => {
    const sources = {
      "main.ts": 'import { n } from "./n.ts"; console.log(n);',
      "n.ts": "export const n = 1;",
    };
    const [one, other] = [files(sources), files(sources)];
    const nameOf = async (at) => (await served(() => script({ src: asset(at("main.ts")) }))).url.pathname;
    const first = await nameOf(one);
    expect(await nameOf(other)).toBe(first);
    writeFileSync(one("n.ts"), "export const n = 22;");
    expect(await nameOf(one)).not.toBe(first);
  });

  test("a style sheet comes with its imports and pictures, and keeps other addresses", async () => {
    const at = files({
      "look.css":
        '@import "https://example.com/a.css"; @import "./parts/more.css"; @import "kit"; a { background: url(/own.png), url(data:,x), url(#id) }',
      "parts/more.css":
        'b { background: url("../my picture.svg?v=1#part") } u { background: url(../my%20picture.svg) }',
      "my picture.svg": "<svg/>",
      "node_modules/kit/package.json": '{ "style": "kit.css" }',
      "node_modules/kit/kit.css": "i { color: teal }",
    });
    const { url } = await served(() => link({ href: asset(at("look.css")) }));
    const css = await textAt(url);
    for (const kept of ["https://example.com/a.css", "url(/own.png)", "url(data:,x)", "url(#id)", "teal"])
      expect(css).toContain(kept);
    expect(await textAt(/url\((my-picture[\w.]+#part)\)/.exec(css)[1], url)).toBe("<svg/>");
  });

  test("a script is a module only if it must be, and a plain one keeps its globals", async () => {
    const at = files({
      "plain.js": "function greet() { return 'hello'; }",
      "bundled.ts": 'import { n } from "./n.ts"; globalThis.result = n;',
      "n.ts": "export const n: number = 7;",
    });
    const codeOf = async (name) => textAt((await served(() => script({ src: asset(at(name)) }))).url);
    expect(new Function(`${await codeOf("plain.js")}; return greet()`)()).toBe("hello");
    const scope = {};
    new Function("globalThis", await codeOf("bundled.ts"))(scope);
    expect(scope).toEqual({ result: 7 });
    expect((await import(`data:text/javascript,${encodeURIComponent(await codeOf("n.ts"))}`)).n).toBe(7);
  });

  test("that a route is the first to declare has its content's name, even in a stream", async () => {
    const at = files({ "late.css": "p { color: teal }" });
    const { text } = await served(() =>
      body(link({ href: asset(at("late.css")) }), defer(Promise.resolve(p()))),
    );
    expect(addressesIn(text)).toEqual([expect.stringMatching(/late\.\w{16}\.css$/)]);
  });

  test("that a streamed view or render() writes before it is built is reached by a redirect", async () => {
    const at = files({ "late.css": "p { color: teal }", "kept.txt": "kept" });
    const { url, server } = await served(
      async (c) => {
        c.write(body(view("Late", () => link({ href: asset(at("late.css")) }))()));
        await c.flush();
      },
      { basePath: "/shop" },
    );
    expect(await textAt(url)).toContain("teal");
    expect(await textAt(server.url + addressesIn(render(img({ src: asset(at("kept.txt")) })))[0])).toBe(
      "kept",
    );
  });

  test("a request cannot name a file", async () => {
    const at = files({ "a.css": "p{}", "secret.css": "p{}", "secret.ts": "export default 1" });
    const { server, url } = await served(() => link({ href: asset(at("a.css")) }));
    for (const name of [
      "",
      "a.css",
      "secret.css",
      "../secret.ts",
      "..%2Fsecret.ts",
      `${at.root}/secret.ts`,
      "a~000000000000",
      "a.0000000000000000.css",
      "manifest.json",
    ]) {
      const { status, headers } = await ask(server.url, `/_toolips/assets/${name}`);
      expect([name, status < 400, /immutable/.test(headers["cache-control"])]).toEqual([name, false, false]);
    }
    expect((await fetch(url, { method: "POST" })).status).toBe(405);
  });

  test("takes only a file, and a script's hole takes only an asset", () => {
    for (const given of [new URL("https://example.com/a.css"), "https://example.com/a.css", "", undefined, 3])
      expect(() => asset(given)).toThrow(expect.objectContaining({ code: "BAD_PATH" }));
    for (const given of ["https://example.com/a.js", new URL("https://example.com/a.js")])
      expect(() => render(html`<script src=${given}></script>`)).toThrow(
        expect.objectContaining({ code: "UNSAFE_HOLE" }),
      );
  });
});

describe("Tailwind", () => {
  function withTailwind(contents) {
    const at = files(contents);
    mkdirSync(`${at.root}/node_modules`, { recursive: true });
    symlinkSync(resolve("node_modules/tailwindcss"), `${at.root}/node_modules/tailwindcss`, "junction");
    return at;
  }

  test("makes the classes that the project's own files use", async () => {
    const at = withTailwind({
      "styles/look.css": `@import "tailwindcss"; @import "./deep/own.css"; @plugin "./plugin.js";
        @source "../node_modules/kit"; @source "../words/*.{txt,text}"; @source not "../old";`,
      "styles/deep/own.css":
        "@theme { --color-brand: #123456; } .card { @apply p-7; background: url(./dot.png) }",
      "styles/deep/dot.png": "dot",
      "styles/plugin.js":
        'export default ({ addUtilities }) => addUtilities({ ".plugged": { color: "red" } });',
      "app.ts": `div({class:["bg-brand",a&&'hover:w-1/2']}); html\`<p class=mt-0.5>\${x}<b class="before:content-['a'] grid-cols-[1fr_2fr] bg-(--own) plugged">\``,
      "pages/a.md": '<p class="underline">',
      "words/a.txt": "uppercase",
      "node_modules/kit/index.js": '"italic"',
      "node_modules/other/index.js": '"m-91"',
      ".gitignore": "/made/\n*.gen.ts",
      "made/a.js": '"m-92"',
      "pages/a.gen.ts": '"m-93"',
      "old/a.ts": '"m-94"',
      "data.json": '"m-95"',
    });
    const css = (await sheetOf(at("styles/look.css"))).replaceAll("\\", "");
    for (const name of [
      "bg-brand",
      "hover:w-1/2",
      "mt-0.5",
      "before:content-['a']",
      "grid-cols-[1fr_2fr]",
      "bg-(--own)",
      "plugged",
      "underline",
      "uppercase",
      "italic",
    ])
      expect(css).toContain(`.${name}`);
    expect(css).toMatch(/\.card\{padding:.*?url\(dot\.\w+\.png\)/);
    expect(css).not.toMatch(/\.m-9/);
  });

  test("a mistake has its file and line, and so has a missing Tailwind", async () => {
    const at = withTailwind({
      "a.css": '@import "tailwindcss";\n@import "./b.css";',
      "b.css": "\n\np { @apply no-such; }",
    });
    const broken = await served(() => link({ href: asset(at("a.css")) }));
    expect(broken.server.errors[0].message).toMatch(/b\.css:3: .*no-such/);
    const bare = files({ "a.css": '\n@import "tailwindcss";' });
    const missing = await served(() => link({ href: asset(bare("a.css")) }));
    expect(missing.server.errors[0].message).toMatch(/a\.css:2: .*npm install tailwindcss/);
  });
});

describe("an island", () => {
  test("is the same attribute in builders, html, JSX and files, and a string stays an attribute", () => {
    const at = files({ "a.ts": ISLAND, "page.html": '<div island="$own"></div>' });
    const own = island(at("a.ts"))({ text: '"></div><script>' });
    const expected = render(div({ island: own }));
    expect(expected).toMatch(/^<div data-toolips-island="[^"<]+"><\/div>$/);
    for (const other of [
      html`<div island=${own} />`,
      <div island={own} />,
      div().set("island", own),
      new File(at("page.html")).interpolate({ own }),
    ])
      expect(render(other)).toBe(expected);
    expect(render(div({ island: "Crete" }))).toBe('<div island="Crete"></div>');
  });

  test("refuses data that JSON would lose", () => {
    const own = island(files({ "a.ts": ISLAND })("a.ts"));
    const cycle = {};
    cycle.self = cycle;
    for (const data of [new Map(), { run() {} }, [1n], cycle, div()])
      expect(() => own(data)).toThrow(expect.objectContaining({ code: "BAD_VALUE" }));
    expect(() => div({ island: own })).toThrow(/Call the island/);
  });

  test("sends only what it imports, and only a page that has one gets a script", async () => {
    const at = files({
      "tsconfig.json": '{ "compilerOptions": { "verbatimModuleSyntax": true } }',
      "a.ts":
        'import { type IslandContext } from "toolips"; import type { Row } from "./db.ts"; import { used } from "./both.ts"; export default () => used;',
      "both.ts": 'export const used = "shown"; export const unused = "hidden";',
      "db.ts": 'import "node:fs"; export type Row = 1; console.log("hidden");',
    });
    const own = island(at("a.ts"));
    const { url, text } = await served(() => body(canvas({ island: own() })));
    const code = await textAt(url);
    expect(code).toContain("shown");
    expect(code).not.toMatch(/hidden|toolips-/);
    expect(text.match(/<script/g)).toHaveLength(1);
    expect((await served(() => body(canvas()))).text).not.toContain("<script");
  });

  test.each([
    [
      'import { x } from "./b.ts";\nexport default () => x;',
      "ASSET_BROKEN",
      /b\.ts:2: "node:fs" is part of Node.*on the server/,
    ],
    [
      '\nimport path from "path";\nexport default () => path;',
      "ASSET_BROKEN",
      /a\.ts:2: "path" is part of Node/,
    ],
    [
      'import { route } from "toolips";\nexport default () => route;',
      "ASSET_BROKEN",
      /a\.ts:1: toolips runs on the server/,
    ],
    ["\n\nexport default () => ;", "ASSET_BROKEN", /a\.ts:3: Unexpected ";"/],
    [
      'import "@no/such/part";\nexport default () => {};',
      "ASSET_BROKEN",
      /a\.ts:1: .*npm install @no\/such\n/,
    ],
    ['import "./c.css";\nexport default () => {};', "ASSET_BROKEN", /c\.css:2: .*gone\.png/],
    ["export const start = () => {};", "ASSET_BROKEN", /a\.ts:1: .*default export/],
    [undefined, "ASSET_MISSING", /assets\.test\.tsx:\d+: The island .*a\.ts does not exist/],
  ])("that is broken fails its own pages, with the place: %j", async (code, errorCode, message) => {
    const at = files({
      ...(code && { "a.ts": code }),
      "b.ts": '\nexport { readFileSync as x } from "node:fs";',
      "c.css": "\np { background: url(./gone.png) }",
    });
    const own = island(at("a.ts"));
    const server = await serve({
      home: route("/", () => div({ island: own() })),
      other: route("/other", () => p()),
    });
    expect(server.warnings).toContainEqual(expect.stringMatching(message));
    const response = await fetch(server.url);
    expect([response.status, (await response.text()).includes(at.root)]).toEqual([500, false]);
    expect(server.errors).toMatchObject([{ code: errorCode, message: expect.stringMatching(message) }]);
    expect((await fetch(`${server.url}/other`)).status).toBe(200);
  });

  test("does not run in toolips/testing, where patches still get their addresses in order", async () => {
    const at = files({ "a.ts": ISLAND, "late.css": "p {}" });
    const own = island(at("a.ts"));
    const Page = view("Page", (_, self) => {
      const state = self.state({ n: 0 });
      return div(
        "box",
        { island: own(state.n) },
        p("n", { text: state.n }),
        button("more").on("click", (cm) => {
          cm.append("tail", link("late", { href: asset(at("late.css")) })).flush();
          state.n++;
        }),
        div("tail"),
      );
    });
    const tab = await visit({ session: new Session(), home: route("/", () => body(Page(), div("end"))) });
    await tab.click("#more");
    expect(tab.document.querySelector("#n").textContent).toBe("1");
    expect(tab.document.querySelector("#box").dataset.toolipsIsland).toMatch(/\/a\.\w+\.js 1$/);
    await tab.close();
  });
});

test("an export holds all that its pages load, and nothing that they do not", async () => {
  const at = files({
    "a.ts":
      'import "./a.css"; import dot from "./dot.png"; export default () => import("./later.ts").then(() => dot);',
    "a.css": "p { background: url(./back.png) }",
    "later.ts": "export const later = 1;",
    "dot.png": "dot",
    "back.png": "back",
    "unused.png": "unused",
    "streamed.css": "p { color: teal }",
    "broken.css": '@import "./gone.css";',
  });
  asset(at("unused.png"));
  const out = folder();
  const app = {
    home: route("/", () => body(div({ island: island(at("a.ts"))() }))),
    streamed: route("/streamed", async (c) => {
      c.write(body(view("Late", () => link({ rel: "stylesheet", href: asset(at("streamed.css")) }))()));
      await c.flush();
    }),
  };
  await exportSite(app, { out, basePath: "/shop" });
  const written = readdirSync(`${out}/_toolips/assets`);
  expect(written.map((name) => name.replace(/\.\w+\./, ".")).sort()).toEqual([
    "a.css",
    "a.js",
    "back.png",
    "chunk.js",
    "dot.png",
    "islands.js",
    "streamed.css",
  ]);
  const linked = addressesIn(
    readFileSync(`${out}/index.html`, "utf8") + readFileSync(`${out}/streamed/index.html`, "utf8"),
  );
  expect(linked.map((address) => written.includes(address.replace("/shop/_toolips/assets/", "")))).toEqual([
    true,
    true,
    true,
  ]);
  const broken = { home: route("/", () => link({ href: asset(at("broken.css")) })) };
  await expect(exportSite(broken, { out })).rejects.toThrow(/broken\.css:1/);
});

test("a streamed answer waits for the files that its views declare, so any process knows their addresses", async () => {
  const at = files({ "a.css": "a { top: 0 }", "b.css": "b { top: 0 }", "c.css": "i { top: 0 }" });
  const Sheet = view("Sheet", ({ name }) => link({ href: asset(at(name)) }));
  const server = await serve({
    deferred: route("/deferred", () =>
      body(
        Sheet({ name: "a.css" }),
        defer(async () => Sheet({ name: "b.css" })),
      ),
    ),
    flushed: route("/flushed", (c) => {
      c.write(Sheet({ name: "c.css" }));
      void c.flush();
      c.write(p({ text: "end" }));
    }),
  });
  const text = (await textAt("/deferred", server.url)) + (await textAt("/flushed", server.url));
  expect(addressesIn(text).map((address) => address.replace(/^.*\/|\.\w+(?=\.css$)/g, ""))).toEqual([
    "a.css",
    "b.css",
    "c.css",
  ]);
  expect(text).toMatch(/c\.\w+\.css.*<p>end<\/p>/s);
});

test("a front with pages of its own serves its assets, and passes on those that it lacks", async () => {
  const upstream = createServer((request, response) => response.end(`upstream ${request.url}`));
  await once(upstream.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void upstream.close().closeAllConnections());
  const own = asset(files({ "own.css": "a{top:0}" })("own.css"));
  const { url } = await serve([
    route("/front", () => link({ href: own })),
    proxy("/*", `http://127.0.0.1:${upstream.address().port}`),
  ]);
  expect(await textAt(addressesIn(await textAt("/front", url))[0], url)).toContain("top:0");
  const other = "/_toolips/assets/chart.0123456789abcdef.js";
  expect(await textAt(other, url)).toBe(`upstream ${other}`);
});
