// Reads who imports whom, for the tests of the layout.
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";
import { filesIn, root } from "./tiers.ts";

export interface Import {
  /** As it was written. */
  readonly name: string;
  /** The path from the root, unless it names a package. */
  readonly file: string | undefined;
  /** Whether it is loaded before the importer runs. `import type` and `import()` are not. */
  readonly loads: boolean;
  readonly names: readonly string[];
}

/** Every module that a source names in an import, an export or an `import()`. */
export function importsIn(file: string, source: string): Import[] {
  const found: Import[] = [];
  const tree = parse(source, {
    sourceType: "module",
    plugins: file.endsWith("x") ? ["typescript", "jsx"] : ["typescript"],
    createImportExpressions: true,
  });
  traverseFast(tree, (node) => {
    const name = /^(Import|Export|TSImportType)/.test(node.type) && (node.source ?? node.argument)?.value;
    if (!name) return;
    found.push({
      name,
      file: name.startsWith(".") ? posix.join(posix.dirname(file), name) : undefined,
      loads: node.type.endsWith("Declaration") && (node.importKind ?? node.exportKind) !== "type",
      names: (node.specifiers ?? []).map(({ imported, local }) => (imported ?? local)?.name),
    });
  });
  return found;
}

/** The imports of each TypeScript file below a folder. */
export function importsBelow(folder: string): Map<string, Import[]> {
  const files = filesIn(folder).filter((file) => /\.tsx?$/.test(file));
  return new Map(files.map((file) => [file, importsIn(file, readFileSync(join(root, file), "utf8"))]));
}

/** The shortest circle through each import that `starts` picks, along the imports that `follows` picks. */
export function circlesIn(
  graph: Map<string, Import[]>,
  follows: (one: Import) => boolean,
  starts: (from: string, to: string) => boolean = () => true,
): string[] {
  const next = (file: string) => (graph.get(file) ?? []).filter(follows).flatMap((one) => one.file ?? []);
  const circles = new Map<string, string>();
  for (const from of graph.keys()) {
    const paths = new Map(next(from).flatMap((to) => (starts(from, to) ? [[to, [to]]] : [])));
    for (const [file, path] of paths) {
      for (const to of next(file)) if (!paths.has(to)) paths.set(to, [...path, to]);
    }
    const circle = paths.get(from);
    if (circle) circles.set(circle.toSorted().join(), [from, ...circle].join(" > "));
  }
  return [...circles.values()];
}
