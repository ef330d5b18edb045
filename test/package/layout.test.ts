import { readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, resolve } from "node:path";
import * as toolips from "toolips";
import * as components from "toolips/components";
import * as extensions from "toolips/extensions";
import * as interpolate from "toolips/interpolate";
import * as server from "toolips/server";
import * as session from "toolips/session";
import { expect, test } from "vitest";
import { bundlingFaults, isBundled } from "../support/bundling.ts";
import { circlesIn, importsBelow, importsIn } from "../support/imports.ts";

const root = resolve(import.meta.dirname, "../..");
const MAY_IMPORT = {
  base: [],
  components: ["base"],
  interpolate: ["base", "components"],
  server: ["base", "components"],
  session: ["base", "components", "server"],
  browser: ["base", "components", "session"],
  testing: ["base", "components", "server", "session", "browser"],
  extensions: ["base", "components", "interpolate", "server"],
  ui: ["components", "server", "session", "browser"],
  cli: ["base", "components", "interpolate", "server", "session", "browser", "extensions", "playground"],
};

/**
 * The public types that name each other by design: a Connection has its Server, whose routes take a Connection.
 * Users see these very classes, so no interface can stand in for them.
 */
const MUTUAL_TYPES = [
  "Component",
  "Callback",
  "ComponentModifier",
  "KeyMap",
  "SwipeMap",
  "Connection",
  "Server",
  "Route",
  "RouteSet",
  "Page",
];

const source = importsBelow("src");

const runTimeCircles = (graph) => circlesIn(graph, ({ loads }) => loads);
const circlesAcrossFolders = (graph) =>
  circlesIn(
    graph,
    ({ loads, names }) => loads || names.length === 0 || names.some((name) => !MUTUAL_TYPES.includes(name)),
    (from, to) => dirname(from) !== dirname(to),
  );

/** What is wrong with one file's imports. `file` is relative to the root. */
function faultsOf(file, imports) {
  const [top, folder] = file.split("/");
  return imports.flatMap(({ name, loads, file: path = "" }) => {
    const [targetTop, targetFolder, ...rest] = path.split("/");
    const target = targetTop === "src" ? targetFolder : targetTop;
    let allowed = true;
    if (top === "playground") allowed = !name.startsWith(".") || targetTop === "playground";
    else if (!name.startsWith(".")) {
      const inBrowser = ["base", "components", "browser"].includes(folder);
      allowed = !/^toolips(\/|$)/.test(name) && !(inBrowser && isBuiltin(name));
    } else if (target !== folder) {
      allowed =
        MAY_IMPORT[folder].includes(target) &&
        (folder !== "extensions" || target === "base" || rest.join() === "index.ts") &&
        (folder !== "ui" ||
          (target === "browser" ? rest[0] === "widgets" && !loads : rest.join() === "index.ts"));
    }
    return allowed ? [] : [`${file} imports ${name}`];
  });
}

test("no folder imports what the layout forbids", () => {
  expect(readdirSync(join(root, "src")).sort()).toEqual([...Object.keys(MAY_IMPORT), "index.ts"].sort());
  const files = [...source, ...importsBelow("playground")].filter(([file]) => file !== "src/index.ts");
  expect(files.flatMap((entry) => faultsOf(...entry))).toEqual([]);
});

test.each([
  ["src/base/a.ts", 'import "../components/index.ts";'],
  ["src/browser/live/a.ts", 'import "node:fs";'],
  ["src/components/a.ts", 'import "node:fs";'],
  ["src/components/css/a.ts", 'export { route } from "../../server/index.ts";'],
  ["src/server/a.ts", 'await import("../session/index.ts");'],
  ["src/session/a.ts", 'import type { File } from "../interpolate/index.ts";'],
  ["src/extensions/a.ts", 'import "../server/response/reply.ts";'],
  ["src/ui/a.ts", 'import "../components/view/view.ts";'],
  ["src/ui/a.ts", 'import "../browser/widgets/menu.ts";'],
  ["src/session/a.ts", 'import "../ui/index.ts";'],
  ["playground/a.ts", 'import "../src/index.ts";'],
])("the check would catch %s with %s", (file, text) => {
  expect(faultsOf(file, importsIn(file, text))).toHaveLength(1);
});

test("the library loads nothing in a way that would fail in a bundled app", () => {
  expect([...source.keys()].filter(isBundled).flatMap((file) => bundlingFaults(file))).toEqual([]);
});

test.each([
  'import send from "send";',
  'import cluster from "node:cluster";',
  'await import("esbuild");',
  'await import("tsx" as string);',
  'const beside = new URL("./a.js", import.meta.url);',
  'process.getBuiltinModule("node:module").createRequire("/")("ws");',
])("the check of bundling would catch %s", (text) => {
  expect(bundlingFaults("src/server/a.ts", text)).toHaveLength(1);
});

test("no files import each other in a circle at run time", () => {
  expect(runTimeCircles(source)).toEqual([]);
});

test("no circle of types crosses folders, but through the public types that name each other", () => {
  expect(circlesAcrossFolders(source)).toEqual([]);
});

test.each([
  ["a/one.ts", 'import { A } from "./two.ts";', 1, 0],
  ["a/one.ts", 'import { type A } from "./two.ts";', 1, 0],
  ["a/one.ts", 'import type { A } from "./two.ts";', 0, 0],
  ["b/one.ts", 'export * from "../a/two.ts";', 1, 1],
  ["b/one.ts", 'import type { A, Server } from "../a/two.ts";', 0, 1],
  ["b/one.ts", 'import type { Server } from "../a/two.ts";', 0, 0],
])(
  "a circle that %s closes with %s counts as %i at run time and %i across folders",
  (file, text, ...counts) => {
    const files = { [file]: text, "a/two.ts": 'import "./three.ts";', "a/three.ts": `import "../${file}";` };
    const graph = new Map(Object.entries(files).map((entry) => [entry[0], importsIn(...entry)]));
    expect([runTimeCircles(graph).length, circlesAcrossFolders(graph).length]).toEqual(counts);
  },
);

test("toolips gives every name of its five parts, and no two of them clash", () => {
  const names = [components, interpolate, server, session, extensions].flatMap(Object.keys);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  expect(Object.keys(toolips).sort()).toEqual(names.sort());
});
