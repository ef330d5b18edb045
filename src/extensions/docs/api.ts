import { dirname } from "node:path";
import { File } from "../../interpolate/index.ts";
import { stampOf, statsOf } from "../disk.ts";
import { type Declaration, type Kind, visible } from "./declarations.ts";
import { Module, type Reference } from "./module.ts";
import { resolveModule } from "./resolve.ts";

/** One exported name, with all its overloads and merged declarations. */
export interface Entry {
  name: string;
  kind: Kind;
  declarations: Declaration[];
}

export interface Api {
  entries: Entry[];
  /** Modules that it re-exports whole, but that were not found. */
  missing: string[];
  /** Every file that was read, with its stamp from just before that. */
  stamps: Map<string, string>;
}

/** The exports of the module at `path`, through any re-exports. The module is read, never run. */
export function readApi(path: string): Api {
  const graph = new Graph();
  const entries = graph.entries(path, []);
  return {
    entries: entries
      .filter(({ declarations }) => declarations.length > 0)
      .sort((a, b) => a.name.localeCompare(b.name, "en")),
    missing: [...graph.missing],
    stamps: graph.stamps,
  };
}

function entry(name: string, declarations: Declaration[]): Entry {
  const main = declarations.find(({ kind }) => !["interface", "type", "namespace"].includes(kind));
  return { name, kind: (main ?? declarations[0])?.kind ?? "constant", declarations };
}

class Graph {
  readonly stamps = new Map<string, string>();
  readonly missing = new Set<string>();
  readonly #modules = new Map<string, Module>();
  readonly #resolved = new Map<string, string | undefined>();

  /** `within` holds the namespaces being listed, since one can contain itself. */
  entries(path: string, within: string[]): Entry[] {
    if (within.includes(path)) return [];
    return [...this.#names(path, new Set())].map((name) =>
      entry(name, visible(this.#exported(path, name, new Set(), [...within, path]) ?? [])),
    );
  }

  #module(path: string): Module {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(statsOf(path)));
    const module = this.#modules.get(path) ?? new Module(path, new File(path).text());
    this.#modules.set(path, module);
    return module;
  }

  #resolve(specifier: string, importer: string): string | undefined {
    const key = `${dirname(importer)}\0${specifier}`;
    if (!this.#resolved.has(key)) this.#resolved.set(key, resolveModule(specifier, dirname(importer)));
    return this.#resolved.get(key);
  }

  #stars(path: string): string[] {
    return this.#module(path).stars.flatMap((specifier) => {
      const found = this.#resolve(specifier, path);
      if (!found) this.missing.add(specifier);
      return found ?? [];
    });
  }

  #names(path: string, seen: Set<string>): Set<string> {
    if (seen.has(path)) return new Set();
    seen.add(path);
    const passedOn = this.#stars(path).flatMap((star) => [...this.#names(star, seen)]);
    return new Set([...this.#module(path).exports.keys(), ...passedOn.filter((name) => name !== "default")]);
  }

  #exported(path: string, name: string, seen: Set<string>, within: string[]): Declaration[] | undefined {
    const step = `${path}\0${name}`;
    if (seen.has(step)) return undefined;
    seen.add(step);
    const module = this.#module(path);
    const reference = module.exports.get(name);
    if (reference) {
      const local = reference.from ? undefined : module.locals.get(reference.name);
      const target = (!reference.from && module.imports.get(reference.name)) || reference;
      return local ?? this.#follow(path, name, target, seen, within) ?? [opaque(name, target)];
    }
    for (const star of this.#stars(path)) {
      const found = this.#exported(star, name, seen, within);
      if (found) return found;
    }
    return undefined;
  }

  #follow(path: string, name: string, target: Reference, seen: Set<string>, within: string[]) {
    const source = target.from && this.#resolve(target.from, path);
    if (!source) return undefined;
    if (target.name !== "*") return this.#exported(source, target.name, seen, within);
    const members = this.entries(source, within).flatMap((one) => one.declarations);
    return [{ name, kind: "namespace", signature: `namespace ${name}`, members } satisfies Declaration];
  }
}

/** An export whose declaration is out of reach is still listed, with where it comes from. */
function opaque(name: string, { name: original, from }: Reference): Declaration {
  const clause =
    original === "*" ? `* as ${name}` : `{ ${original === name ? name : `${original} as ${name}`} }`;
  return {
    name,
    kind: "constant",
    signature: `export ${clause}${from ? ` from "${from}"` : ""}`,
    members: [],
  };
}
