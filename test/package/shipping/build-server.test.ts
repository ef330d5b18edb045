import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { toolips } from "../../cli/built-command.ts";
import { launch, project, root } from "../../cli/support.ts";
import { expectLivePage, expectShop, shop } from "./shop.ts";

const IMPORTS = 'import { asset, canvas, File, island, Jobs, link, mount, route } from "toolips";';
// The project's own tsconfig, or none, must count.
const build = (folder, ...args) =>
  toolips(["build", "--server", ...args], folder, { TSX_TSCONFIG_PATH: "" }).ended;

/** Builds a project, moves the result elsewhere and deletes the project. */
async function ship(folder, args = [], cwd = folder) {
  const { code, stdout, stderr } = await build(cwd, ...args);
  expect(code, stderr).toBe(0);
  const moved = join(project().folder, "moved #1");
  renameSync(join(cwd, "dist"), moved);
  rmSync(folder, { recursive: true });
  return { moved, stdout, stderr };
}

const serve = (moved, ...args) =>
  launch(process.execPath, [join(moved, "server.mjs"), ...args], "/", { PORT: "0", NODE_PATH: "" });
const textsOf = (url, ...paths) => Promise.all(paths.map(async (path) => (await fetch(url + path)).text()));
const appFilesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((file) => !file.startsWith("node_modules"));

test("a built server runs elsewhere without its source, on one process and on workers", async () => {
  const folder = shop({
    "src/whole.tsx": `${IMPORTS}
      import { page } from "./pages/page.ts";
      export * from "../app.ts";
      export const jobs = new Jobs(new URL("./work/jobs.tsx", import.meta.url), { threads: 1 });
      const chart = island(new URL("./chart.ts", import.meta.url));
      export const more = [
        page,
        route("/job", () => jobs.run("stamp", [21])),
        route("/jsx", () => <p>Plain JSX</p>),
        route("/look", () => [link({ rel: "stylesheet", href: asset(new URL("./look.css", import.meta.url)) }), canvas({ island: chart() })]),
        route("/ticket", (c) => new Promise((done) => c.server.worker.connect(new URL("./tickets.ts", import.meta.url)).onMessage(done))),
      ];`,
    "src/pages/page.ts": `${IMPORTS}
      export const page = route("/post/:slug", (c) => new File(new URL(\`./posts/\${c.params.slug}.md\`, import.meta.url)).interpolate({ who: "you" }));`,
    "src/pages/posts/first.md": "# For $who",
    "src/pages/posts/notes.txt": "Not a post",
    "src/work/jobs.tsx": `import { readFileSync } from "node:fs";
      import { render } from "toolips";
      export const stamp = (n: number) => render(<b>{n * 2}</b>) + readFileSync(new URL("./stamp.txt", import.meta.url));`,
    "src/work/stamp.txt": " stamped",
    "src/tickets.ts": 'export default (port: { send(text: string): void }) => port.send("ticket 1");',
    "src/chart.ts": 'export default (element: HTMLElement) => { element.title = "drawn"; };',
    "src/look.css": 'body { background: url("./dot.svg") }',
    "src/dot.svg": "<svg/>",
  });
  const { moved, stdout, stderr } = await ship(folder, ["src/whole.tsx"]);
  expect(stderr).toBe("");
  expect(stdout).toMatch(/Compiled src\/work\/jobs.tsx\n.*Copied public\/\n.*Run: node dist.server.mjs/s);
  expect(appFilesIn(moved).filter((file) => /\.tsx?$|notes/.test(file))).toEqual(["prices.ts"]);
  expect(readdirSync(join(moved, "node_modules")).filter((name) => /esbuild|tsx/.test(name))).toEqual([]);

  for (const flags of [[], ["--workers", "2"]]) {
    const server = serve(moved, "--trust-proxy", "loopback", ...flags);
    const url = await server.url();
    await expectShop(url);
    const [job, post, jsx, look] = await textsOf(url, "/job", "/post/first", "/jsx", "/look");
    expect([job, jsx]).toEqual(["<b>42</b> stamped", expect.stringContaining("<p>Plain JSX</p>")]);
    expect(post).toContain("<h1>For you</h1>");
    const [sheet, chart] = await textsOf(
      url,
      ...[/\/_toolips\/assets\/look[\w.]+/, /\/_toolips\/assets\/chart[\w.]+/].map(
        (path) => path.exec(look)[0],
      ),
    );
    expect(chart).toContain("drawn");
    expect(await textsOf(url, `/_toolips/assets/${/dot[\w.]+/.exec(sheet)[0]}`)).toEqual(["<svg/>"]);
    if (flags.length > 0) expect(await textsOf(url, "/ticket")).toEqual(["ticket 1"]);
    server.child.kill();
    expect(await server.ended).toMatchObject({ code: 0, stderr: "" });
  }
}, 180_000);

test("the static template, which builds its paths in a function, is served", async () => {
  const folder = join(shop(), "site");
  await toolips(["new", folder, "--template", "static"]).ended;
  mkdirSync(join(folder, "node_modules"));
  for (const name of ["highlight.js", "zod"])
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
  const { moved } = await ship(folder);
  const url = await serve(moved).url();
  for (const path of [
    "/",
    "/about",
    "/public/style.css",
    "/posts/one-layout",
    "/posts/pictures/hills.svg",
    "/feed.atom",
  ])
    expect((await fetch(url + path)).status).toBe(200);
});

test("--main runs a program of the app's own, which may start workers", async () => {
  const main = `import { start } from "toolips";
    console.log((await start(new URL("./app.ts", import.meta.url), { port: 0, workers: 1, basePath: "/shop" })).url);`;
  const { moved } = await ship(shop({ "main.ts": main }), ["--main", "main.ts"]);
  const url = await launch(process.execPath, [moved], "/").url(/http:\S+\/shop/);
  await expectLivePage(url);
});

test("files are found however the code names them, and packages keep their versions and their own files", async () => {
  const library = (path, manifest, code) => ({
    [`node_modules/${path}/package.json`]: JSON.stringify({ main: "index.js", ...manifest }),
    [`node_modules/${path}/index.js`]: code,
  });
  const folder = shop({
    ...library(
      "outer",
      { dependencies: { inner: "2" } },
      'module.exports = require("inner") + require("fs").readFileSync(__dirname + "/own.txt");',
    ),
    ...library("outer/node_modules/inner", {}, 'module.exports = "two";'),
    ...library("inner", {}, 'module.exports = "one";'),
    ...library("late", {}, 'module.exports = "late";'),
    ...library("unused", {}, ""),
    "node_modules/outer/own.txt": " own",
    "node_modules/inner/deep/index.js": 'module.exports = "deep";',
    "shared/far.txt": "far",
    "site/tsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./lib/*"] } } }',
    "site/lib/old.cjs":
      'module.exports = require("node:fs").readFileSync(require("node:path").join(__dirname, "texts", "a.txt"), "utf8");',
    "site/lib/texts/a.txt": "joined",
    "site/b c.txt": "helped",
    "site/texts/e.txt": "folder",
    "site/plain.txt": "plain",
    "site/guessed/d.txt": "included",
    "site/app.ts": `${IMPORTS}
      import { createRequire } from "node:module";
      import { readFileSync } from "node:fs";
      import inner from "inner";
      import deep from "inner/deep";
      import outer from "outer";
      import old from "~/old.cjs";
      const require = createRequire(import.meta.url);
      const here = (path: string) => new URL(path, import.meta.url);
      const read = (path: string | URL) => readFileSync(path, "utf8");
      const texts = here("texts");
      const name = atob("ZS50eHQ=");
      export const empty = mount("/empty", here("empty"));
      export const home = route("/", () => ({
        packages: [inner, deep, outer, require("late")],
        files: [old, read(here("b c.txt")), read("plain.txt"), read(new URL(texts + "/" + name)), read(here("../shared/far.txt")), read(atob("Z3Vlc3NlZC9kLnR4dA=="))],
      }));`,
  });
  mkdirSync(join(folder, "site/empty"));
  const { moved } = await ship(folder, ["--include", "guessed"], join(folder, "site"));
  expect(await (await fetch(await serve(moved).url())).json()).toEqual({
    packages: ["one", "deep", "two own", "late"],
    files: ["joined", "helped", "plain", "folder", "far", "included"],
  });
  expect(existsSync(join(moved, "node_modules/unused"))).toBe(false);
});

test("a package with a native addon is copied whole, with a warning", async () => {
  const folder = shop({
    "app.ts": `${IMPORTS} import { parseSync } from "rolldown/utils";
      export const home = route("/", () => parseSync("a.js", "1").program.type);`,
  });
  symlinkSync(
    join(import.meta.dirname, "../../../node_modules/rolldown"),
    join(folder, "node_modules/rolldown"),
    "junction",
  );
  const { moved, stderr } = await ship(folder);
  expect(stderr).toMatch(new RegExp(`: rolldown has a native addon.*only on ${process.platform}`));
  expect(await textsOf(await serve(moved).url(), "/")).toEqual(["Program"]);
});

test("a package with an addon for each C library gets one warning", async () => {
  const builds = ["@sql/gnu", "@sql/musl"];
  const files = {
    "app.ts": `${IMPORTS} import "sql"; export const home = route("/", "");`,
    "node_modules/sql/package.json": JSON.stringify({
      optionalDependencies: Object.fromEntries(builds.map((name) => [name, "1"])),
    }),
    "node_modules/sql/index.js": "",
  };
  for (const name of builds) {
    files[`node_modules/${name}/package.json`] = "{}";
    files[`node_modules/${name}/index.node`] = "";
  }
  const { stderr } = await build(shop(files));
  expect(stderr.match(/\S+ has a native addon/g)).toEqual(["sql has a native addon"]);
});

test("the notebook, which forks a script through tsx, runs a cell once it is built", async () => {
  const source = join(root, "playground/examples/notebook");
  const files = readdirSync(source).map((name) => [name, readFileSync(join(source, name), "utf8")]);
  const check = `import { route } from "toolips";
    import { Kernel } from "./kernel.ts";
    export * from "./app.ts";
    export const cell = route("/cell", async () => {
      const kernel = new Kernel();
      return kernel.run("typeof render + 6 * 7").finally(() => kernel.stop());
    });`;
  const { moved } = await ship(shop({ ...Object.fromEntries(files), "check.ts": check }), ["check.ts"]);
  const url = new URL(await serve(moved).url(/http:\S+token=\S+/));
  expect((await fetch(url)).status).toBe(200);
  url.pathname = "/cell";
  expect(await (await fetch(url)).json()).toMatchObject({ text: "'function42'" });
}, 120_000);

test("secrets and stored data are left out with a word, unless they are asked for", async () => {
  const secret = "hunter2hunter2hunter2";
  const named = [".env.production", "tls/server.pem", "secrets.json", "shop.db", "linked.txt"];
  const folder = shop({
    ".env": secret,
    ".env.production": secret,
    "tls/server.pem": `-----BEGIN PRIVATE KEY-----\n${secret}`,
    "secrets.json": secret,
    "shop.db": secret,
    "unnamed.txt": secret,
    "public/.env": secret,
    "credentials.json": "{}",
    "package.json": JSON.stringify({ type: "module", version: "1.2.3", scripts: { deploy: secret } }),
    "app.ts": `${IMPORTS} import given from "./credentials.json" with { type: "json" };
      export const unread = [${JSON.stringify(named)}, "package.json", new URL(".", import.meta.url), given];
      export const files = [mount("/public", "public"), route("/", (c) => import(c.args.name))];`,
  });
  symlinkSync(join(folder, ".env"), join(folder, "linked.txt"));
  symlinkSync(join(folder, "unnamed.txt"), join(folder, "public/escape.txt"));
  const out = join(folder, "dist");
  const holders = () =>
    appFilesIn(out).filter(
      (file) => /\.\w+$/.test(file) && readFileSync(join(out, file), "utf8").includes(secret),
    );
  const { stderr } = await build(folder);
  expect(holders()).toEqual([]);
  for (const file of [".env", ...named]) expect(stderr).toContain(`Left out ${file}, which`);
  expect(stderr).toContain("credentials.json may hold secrets, and is in the code");
  expect(stderr).toContain("app.ts:3 imports a module that is chosen at run time");

  // A second build replaces its own files, and only those.
  writeFileSync(join(out, "orders.json"), "[1]");
  rmSync(join(folder, "public/hello.txt"));
  const again = await build(folder, "--include", ".env", "--include=shop.db");
  expect(again.stdout).toContain("Copied .env\n");
  expect(holders().sort()).toEqual([".env", "shop.db"]);
  expect(["orders.json", "public/hello.txt"].map((file) => existsSync(join(out, file)))).toEqual([
    true,
    false,
  ]);
}, 120_000);

test.each([
  [
    { "app.ts": `${IMPORTS} export const jobs = [new Jobs("gone.ts"), route("/", "")];` },
    [],
    /cannot find the file .*gone\.ts/,
  ],
  [
    {
      "app.ts": `${IMPORTS} export const jobs = [new Jobs("work.ts"), route("/", "")];`,
      "work.ts": "\nlet = ;",
    },
    [],
    /^toolips: work\.ts:2: /,
  ],
  [
    { "app.ts": `${IMPORTS}\nexport const home = route("/", () => import("./a.node"));`, "a.node": "" },
    [],
    /app\.ts:2: A native addon/,
  ],
  [
    {
      "app.ts": `${IMPORTS}\nexport const home = route("/", () => asset(new URL("./a.css", import.meta.url)));`,
    },
    [],
    /app\.ts:2: The asset .*a\.css does not exist/,
  ],
  [{ "app.ts": "export {};" }, [], /exports no route.*--main/],
  [{}, ["--out", "."], /a folder of its own/],
  [{}, ["--include", "nothing"], /--include names .*nothing, but nothing is there/],
  [{}, ["--base-path", "/a"], /takes the flags of toolips start/],
])("a build that cannot work says why, and writes nothing (%#)", async (files, args, message) => {
  const folder = shop(files);
  const { code, stderr } = await build(folder, ...args);
  expect([code > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
  expect(["dist", "server.mjs"].filter((file) => existsSync(join(folder, file)))).toEqual([]);
});
