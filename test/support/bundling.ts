// What the source must keep to, so that an app can be bundled to one file.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";
import { root } from "./tiers.ts";

/** The packages that may be named in an `import`. bundles.test.ts checks that each loads from an ES bundle. */
export const PLAIN_PACKAGES = [
  "@babel/parser",
  "@exodus/bytes/encoding.js",
  "entities/decode",
  "htm/mini",
  "js-tokens",
  "parse5",
  "rou3",
];

/** A bundle imports at once all that any of its parts does, and workerd would not start with one of these. */
const NOT_EVERYWHERE =
  /^node:(child_process|cluster|dgram|inspector|perf_hooks|readline|tty|v8|vm|worker_threads)$/;

/** The files that may look for modules on the disk. In a bundle each is never reached, or says what to do. */
const USE_THE_DISK = [
  "src/base/first-use.ts",
  "src/extensions/jobs/jobs.ts",
  "src/extensions/jobs/pool.ts",
  "src/extensions/project/dependency.ts",
  "src/server/assets/building/tailwind.ts",
  "src/server/workers/fork.ts",
  "src/session/workers/placement.ts",
];

/** Whether an app's bundle can hold a file of the source. The programs of threads and workers are started by path. */
export function isBundled(file: string): boolean {
  return !/^src\/(browser|cli|testing)\/|\.generated\.|\/(jobs\/worker|workers\/entry)\.ts$/.test(file);
}

/** What in a file of the library would not work from a bundle, and what to do about it. */
export function bundlingFaults(file: string, source = readFileSync(join(root, file), "utf8")): string[] {
  const faults = new Set<string>();
  const tree = parse(source, {
    sourceType: "module",
    plugins: ["typescript"],
    createImportExpressions: true,
  });
  traverseFast(tree, (node) => {
    const isType = (node.importKind ?? node.exportKind) === "type";
    const { value: name } = node.source?.expression ?? node.source ?? {};
    if (name && !isType && !name.startsWith(".") && !isBuiltin(name) && !PLAIN_PACKAGES.includes(name)) {
      faults.add(
        `imports ${name}: use onFirstUse, or importTool for a build tool, or add it to PLAIN_PACKAGES`,
      );
    }
    if (!isType && node.type.endsWith("Declaration") && NOT_EVERYWHERE.test(name)) {
      faults.add(`imports ${name}: use process.getBuiltinModule where it is needed`);
    }
    const usesDisk =
      node.type === "MetaProperty" ? node.meta.name === "import" : node.name === "createRequire";
    if (usesDisk && !USE_THE_DISK.includes(file)) {
      faults.add(
        "uses import.meta or createRequire: a bundle has no file beside it, and CommonJS no import.meta",
      );
    }
  });
  return [...faults].map((fault) => `${file} ${fault}`);
}
