// Lists the public API from the built declarations, a line for each export, signature and member, with
// the types that those mention. `npm run api` writes the list to test/package/public-api.txt.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";

const root = fileURLToPath(new URL("..", import.meta.url));
const modules = new Map();

/** A declaration file's own declarations, its imports and its exports, each by name. */
function moduleAt(path) {
  if (modules.has(path)) return modules.get(path);
  const text = readFileSync(path, "utf8");
  const found = {
    text,
    declared: new Map(),
    imported: new Map(),
    exported: new Map(),
    stars: [],
    augmented: [],
  };
  modules.set(path, found);
  const target = ({ value }) =>
    value.startsWith(".") && resolve(dirname(path), value.replace(/\.[jt]s$/, ".d.ts"));
  for (const node of parse(text, { sourceType: "module", plugins: [["typescript", { dts: true }]] }).program
    .body) {
    const from = node.source && target(node.source);
    if (from) moduleAt(from);
    if (node.type === "ExportAllDeclaration") found.stars.push(from);
    if (node.type === "TSModuleDeclaration") found.augmented.push(...node.body.body);
    for (const { local, imported, exported } of node.specifiers ?? []) {
      if (imported && from) found.imported.set(local.name, [from, imported.name]);
      if (exported) found.exported.set(exported.name, [from || path, local.name]);
    }
    const declaration = node.declaration ?? node;
    for (const one of declaration.declarations ?? [declaration]) {
      const name = one.id?.name;
      if (name) found.declared.set(name, [...(found.declared.get(name) ?? []), one]);
      if (name && node.declaration) found.exported.set(name, [path, name]);
    }
  }
  return found;
}

function exportsOf(path) {
  const { exported, stars } = moduleAt(path);
  return [...exported, ...stars.flatMap(exportsOf)];
}

function linesOf({ text, declared, imported }, node) {
  const isHidden = (name) => (declared.has(name) || imported.has(name)) && !exportedNames().has(name);
  const source = (from, to) =>
    text
      .slice(from, to)
      .replace(/\/\*\*.*?\*\//gs, "")
      .replace(/\s+/g, " ")
      .replace(/^declare |;$/g, "")
      .trim();
  const members = node.body?.body;
  if (!members)
    return [`${node.type === "VariableDeclarator" ? "const " : ""}${source(node.start, node.end)}`];
  const open = members.filter(
    ({ accessibility, key }) => accessibility !== "private" && key?.type !== "PrivateName",
  );
  return [
    // What a class implements adds nothing to its type, so only an interface that users can name is listed.
    source(node.start, node.body.start).replace(/ implements (.*)/, (_, names) => {
      const listed = names.split(", ").filter((name) => !isHidden(name));
      return listed.length > 0 ? ` implements ${listed.join(", ")}` : "";
    }),
    ...open.map((member) => `${node.id.name}: ${source(member.start, member.end)}`),
  ];
}

/** The names that each entry point exports. */
export function entryPoints() {
  const { exports } = JSON.parse(readFileSync(resolve(root, "package.json"), "utf8"));
  const entries = Object.entries(exports).filter(([, { types }]) => types);
  return entries.map(([entry, { types }]) => [
    entry.replace(".", "toolips"),
    exportsOf(resolve(root, types)),
  ]);
}

function exportedNames() {
  return new Set(entryPoints().flatMap(([, names]) => names.flatMap(([name, [, local]]) => [name, local])));
}

/** The lines of the list, and the names of the declarations in it that no entry point exports. */
export function publicApi() {
  const lines = new Set();
  const reached = new Set();
  const seen = new Set();
  const add = (path, node) => {
    for (const line of linesOf(moduleAt(path), node)) lines.add(line);
    traverseFast(
      { ...node, implements: null },
      ({ typeName, exprName, expression, superClass, computed, key }) => {
        const mentioned = (typeName ?? exprName ?? expression ?? superClass ?? (computed ? key : undefined))
          ?.name;
        if (mentioned) follow(path, mentioned);
      },
    );
  };
  const follow = (path, name) => {
    if (seen.size === seen.add(`${path} ${name}`).size) return;
    const { declared, imported, exported } = moduleAt(path);
    const elsewhere = declared.has(name) ? undefined : (imported.get(name) ?? exported.get(name));
    if (elsewhere) follow(...elsewhere);
    if (declared.has(name)) reached.add(name);
    for (const node of declared.get(name) ?? []) add(path, node);
  };
  for (const [entry, names] of entryPoints()) {
    for (const [name, place] of names) {
      if (entry !== "toolips") lines.add(`${entry} exports ${name}`);
      follow(...place);
    }
  }
  for (const [path, { augmented }] of modules) for (const node of augmented) add(path, node);
  const exported = exportedNames();
  return { lines: [...lines].sort(), unexported: [...reached].filter((name) => !exported.has(name)).sort() };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(resolve(root, "test/package/public-api.txt"), `${publicApi().lines.join("\n")}\n`);
}
