import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { parse } from "@babel/parser";
import * as toolips from "toolips";
import * as components from "toolips/components";
import * as extensions from "toolips/extensions";
import * as interpolate from "toolips/interpolate";
import * as server from "toolips/server";
import * as session from "toolips/session";
import { expect, test } from "vitest";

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
  cli: ["base", "components", "interpolate", "server", "session", "browser", "extensions", "playground"],
};

/** Every module that a source names in an import, an export or an `import()`. */
function importsIn(source) {
  const found = [];
  JSON.stringify(
    parse(source, { sourceType: "module", plugins: ["typescript"], createImportExpressions: true }).program,
    (_, node) => {
      const named = /^(Import|Export|TSImportType)/.test(node?.type) && (node.source ?? node.argument)?.value;
      if (named) found.push(named);
      return typeof node === "bigint" ? null : node;
    },
  );
  return found;
}

/** What is wrong with one file's imports. `file` is relative to the root. */
function faultsOf(file, source) {
  const [top, folder] = file.split("/");
  return importsIn(source).flatMap((name) => {
    const [targetTop, targetFolder, ...rest] = relative(root, resolve(root, dirname(file), name)).split(sep);
    const target = targetTop === "src" ? targetFolder : targetTop;
    let allowed = true;
    if (top === "playground") allowed = !name.startsWith(".") || targetTop === "playground";
    else if (!name.startsWith(".")) {
      const inBrowser = ["base", "components", "browser"].includes(folder);
      allowed = !/^toolips(\/|$)/.test(name) && !(inBrowser && isBuiltin(name));
    } else if (target !== folder) {
      allowed =
        MAY_IMPORT[folder].includes(target) &&
        (folder !== "extensions" || target === "base" || rest.join() === "index.ts");
    }
    return allowed ? [] : [`${file} imports ${name}`];
  });
}

test("no folder imports what the layout forbids", () => {
  const folders = [...Object.keys(MAY_IMPORT).map((folder) => `src/${folder}`), "playground"];
  const files = folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map(
        (file) => `${folder}/${file.replaceAll(sep, "/")}`,
      ),
    )
    .filter((file) => file.endsWith(".ts") && !file.includes("node_modules"));
  expect(readdirSync(join(root, "src")).sort()).toEqual([...Object.keys(MAY_IMPORT), "index.ts"].sort());
  expect(files.flatMap((file) => faultsOf(file, readFileSync(join(root, file), "utf8")))).toEqual([]);
});

test.each([
  ["src/base/a.ts", 'import "../components/index.ts";'],
  ["src/browser/live/a.ts", 'import "node:fs";'],
  ["src/components/a.ts", 'import "node:fs";'],
  ["src/components/css/a.ts", 'export { route } from "../../server/index.ts";'],
  ["src/server/a.ts", 'await import("../session/index.ts");'],
  ["src/session/a.ts", 'import type { File } from "../interpolate/index.ts";'],
  ["src/extensions/a.ts", 'import "../server/response/reply.ts";'],
  ["playground/a.ts", 'import "../src/index.ts";'],
])("the check would catch %s with %s", (file, source) => {
  expect(faultsOf(file, source)).toHaveLength(1);
});

test("toolips gives every name of its five parts, and no two of them clash", () => {
  const names = [components, interpolate, server, session, extensions].flatMap(Object.keys);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  expect(Object.keys(toolips).sort()).toEqual(names.sort());
});
