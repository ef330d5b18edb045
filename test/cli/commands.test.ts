import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { route } from "toolips";
import { describe, expect, test } from "vitest";
import { readGiven } from "../../src/cli/command.ts";
import { start } from "../../src/cli/commands/start.ts";
import { serve } from "../support/serve.ts";
import { wire } from "../support/wire.ts";
import { toolips } from "./built-command.ts";
import { project, root } from "./support.ts";

const site = `import { a, body, MobileConnection, route } from "toolips";
export const home = route(route("GET /", MobileConnection, () => "phone"), route("GET /", () => body(a({ href: "/posts/1" }))));
export const post = route("/posts/:id", (c) => body({ text: c.params.id }));
setInterval(() => {}, 1000);
`;

describe("the command line", () => {
  test("--help lists the commands, a command's --help its flags, and --version the version", async () => {
    const [all, one, version] = await Promise.all(
      [["--help"], ["start", "-h"], ["--version"]].map((args) => toolips(args).ended),
    );
    expect(all.stdout.match(/^ {2}\w+/gm).join("")).toBe("  new  dev  start  build  routes  playground");
    expect(one.stdout).toContain("--workers N");
    expect(version).toMatchObject({
      code: 0,
      stdout: `${JSON.parse(readFileSync(join(root, "package.json"))).version}\n`,
    });
  });

  test.each([
    [["strat"], 2, /Did you mean start/],
    [["start", "--port", "http"], 2, /--port must be a whole number/],
    [["start", "missing.ts"], 1, /no file at .*missing\.ts/],
    [["new", "app", "--template", "blog"], 2, /There are: web, static, api, udp/],
  ])("toolips %j fails with one line", async (args, code, message) => {
    const result = await toolips(args, project().folder).ended;
    expect(result).toEqual({ code, stdout: "", stderr: expect.stringMatching(/^toolips: [^\n]+\n$/) });
    expect(result.stderr).toMatch(message);
  });

  test.each([
    [["--prot", "1"], /Did you mean --port/],
    [["--port"], /--port needs a value/],
    [["--port", "--host", "x"], /--port needs a value/],
    [["a.ts", "b.ts"], /did not expect "b.ts"/],
  ])("the flags %j are refused by name", (args, message) => {
    expect(() => readGiven("start", start, args)).toThrow(message);
  });

  test("an app that fails to load is shown with its line", async () => {
    const { folder } = project({
      "app.ts": 'import "./part.ts";',
      "part.ts": "const fine = 1;\nconst broken = ;\n",
    });
    const { code, stderr } = await toolips(["start"], folder).ended;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^toolips: part\.ts:2: Unexpected ";"\n.*\n> 2 \| const broken = ;/),
    ]);
  });
});

describe("toolips start", () => {
  const counter = join(root, "playground/examples/counter/app.ts");

  test("reads PORT and HOST, and stops cleanly at SIGTERM", async () => {
    const run = toolips(["start", counter, "--base-path", "/shop"], root, { PORT: "0", HOST: "localhost" });
    const url = await run.url();
    expect(url).toMatch(/^http:\/\/localhost:(?!8000)\d+\/shop$/);
    expect(await (await wire(url)).ask("more")).toEqual([["text", "count", "1"]]);
    run.child.kill("SIGTERM");
    expect(await run.ended).toMatchObject({ code: 0, stderr: "" });
  });

  test("runs on several workers, and prints the process table", async () => {
    const run = toolips(["start", counter, "--workers", "2", "--host", "127.0.0.1", "--port", "0"]);
    expect(await (await wire(await run.url())).ask("more")).toEqual([["text", "count", "1"]]);
    expect(run.stdout).toMatch(/primary.*\nworker 1.*\nworker 2/);
  });

  test.each([
    ["{}", [], /^\S+ INFO {2}Listening on http/],
    ['{ level: "warn" }', [], /^Listening on http/],
    ["{}", ["--workers", "1"], /INFO {2}Worker \w+ serves http/],
  ])("tells its address once with a Logger of %s %j", async (options, flags, shape) => {
    const app = `import { Logger, route } from "toolips";
export const logger = new Logger(${options}), home = route("/", "Hi");`;
    const run = toolips(["start", "--port", "0", ...flags], project({ "app.ts": app }).folder);
    await run.url(/Listening on/);
    expect(await (await fetch(await run.url())).text()).toBe("Hi");
    run.child.kill("SIGTERM");
    const { stdout } = await run.ended;
    expect([stdout, stdout.match(/Listening on/g).length]).toEqual([expect.stringMatching(shape), 1]);
  });

  test("says that a port is taken", async () => {
    const { port } = new URL((await serve({ home: route("/", "Hi") })).url);
    const { code, stderr } = await toolips(["start", counter, "--port", port]).ended;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^toolips: Port \d+ on 127.0.0.1 is taken[^\n]+\n$/),
    ]);
  });
});

test("toolips build shows its progress and writes the site", async () => {
  const { folder } = project({ "app.ts": site });
  const { code, stdout } = await toolips(["build", "app.ts", "--out", "public"], folder).ended;
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/\[\d\/\d\] posts\/1\/index\.html.*Wrote 3 pages/s),
  ]);
  expect(readFileSync(join(folder, "public/posts/1/index.html"), "utf8")).toContain("<body>1</body>");
});

test("toolips build takes the options of an export", async () => {
  const live =
    'export const broken = ["/a", "/b/c"].map((path) => route(path, () => new Promise(() => {})));';
  const { folder } = project({ "app.ts": site + live });
  const run = (flags) => toolips(["build", ...flags.split(" ")], folder).ended;
  const flags =
    "--ignore /a --ignore /b/* --paths /posts/2,/posts/3 --sitemap --origin https://a.test --quiet";
  expect(await run(flags)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Wrote 5 pages and 1 other/),
  });
  expect(readFileSync(join(folder, "site/sitemap.xml"), "utf8")).toContain("https://a.test/posts/3/");
  expect((await run("--timeout 300 --ignore /b/c")).stderr).toMatch(/\/a: it did not finish within 300 ms/);
  expect(await run("--max-pages 0")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--max-pages"),
  });
  expect(await run("--sitemap")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("needs --origin"),
  });
});

test("toolips routes lists methods, paths and kinds, also in a package that is not of type module", async () => {
  const { stdout } = await toolips(["routes"], project({ "app.ts": site, "package.json": "{}" }).folder)
    .ended;
  expect(stdout.split("\n")).toEqual([
    "METHOD  PATH        NOTES",
    "GET     /           for MobileConnection",
    "GET     /",
    "*       /posts/:id",
    "",
  ]);
});

test("toolips new never overwrites a folder", async () => {
  const { folder } = project({ "mine/notes.txt": "keep" });
  const { code, stderr } = await toolips(["new", "mine"], folder).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining("already exists")]);
  expect(readdirSync(join(folder, "mine"))).toEqual(["notes.txt"]);
});
