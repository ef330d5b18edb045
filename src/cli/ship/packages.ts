// The packages that a built server takes along. Each is copied whole, so one that has a native addon, or reads
// files of its own, works as it did.
import { readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { isFile } from "../../extensions/disk.ts";
import { ownFolder, readManifest } from "../../extensions/project/dependency.ts";
import { pathBetween } from "./places.ts";

/** What toolips needs only to compile, to test or for its types. */
const NOT_FOR_SERVING = /^(esbuild|tsx|happy-dom|csstype|@standard-schema\/spec)$/;
const ONLY_FOR_TYPES = /^(@types\/.*|typescript)$/;
const NOT_COPIED = /^(node_modules|\.git|\.npmrc|\.env(\..*)?)$/;

export function packageNameOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** The real folder of the package that Node would find from a folder. */
export function findPackage(name: string, from: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (isFile(join(folder, "package.json"))) return realpathSync(folder);
  return dirname(from) === from ? undefined : findPackage(name, dirname(from));
}

/** The same for a package that the code names in a text. It may reach one of toolips' own through toolips. */
export function findNamedPackage(name: string, from: string): string | undefined {
  const isOwn = Object.hasOwn(readManifest(ownFolder(), "package.json").dependencies ?? {}, name);
  return findPackage(name, from) ?? (isOwn ? findPackage(name, ownFolder()) : undefined);
}

/** The name of the package in which a place of the built folder lies. */
function packageAt(place: string): string | undefined {
  return /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(place)?.[1];
}

export class Packages {
  /** The real folder of each package, by its place in the built folder. */
  readonly #places = new Map([["node_modules/toolips", ownFolder()]]);
  /** For each optional dependency, the package that lists it. */
  readonly #owners = new Map<string, string>();

  /** The package to name for a file of the built folder. One whose addon is a package for each system counts once. */
  ownerOf(file: string): string {
    const name = packageAt(file) ?? file;
    return this.#owners.get(name) ?? name;
  }

  /** Takes along a package that the app uses, and gives the name under which it will be found. */
  add(name: string, folder: string): string {
    // Two parts of a workspace may use two versions of one package.
    for (let count = 1; ; count++) {
      const alias = count === 1 ? name : `${name}~${count}`;
      if ((this.#places.get(`node_modules/${alias}`) ?? folder) !== folder) continue;
      this.#places.set(`node_modules/${alias}`, folder);
      return alias;
    }
  }

  /** Adds the package of an import that led to `file`, and gives what the built code imports instead. */
  specifierFor(specifier: string, folder: string, file: string): string {
    const name = packageNameOf(specifier);
    const alias = this.add(name, folder);
    // Node does not try endings or index files, as the compiler has.
    const isFilePath = specifier !== name && readManifest(folder, "package.json").exports === undefined;
    return isFilePath ? `${alias}/${pathBetween(folder, file)}` : alias + specifier.slice(name.length);
  }

  /** Adds all that the packages depend on, and gives the source of each of their files by its place. */
  files(): Map<string, string> {
    const files = new Map<string, string>();
    // A Map's loop reaches what is added meanwhile, so each level is placed before the one below it.
    for (const [place, folder] of this.#places) {
      for (const name of dependenciesOf(folder)) {
        const found = name === "toolips" ? ownFolder() : findPackage(name, folder);
        const seen = this.#seenFrom(place, name);
        if (found && found !== seen)
          this.#places.set(`${seen ? `${place}/` : ""}node_modules/${name}`, found);
      }
      for (const name of Object.keys(readManifest(folder, "package.json").optionalDependencies ?? {}))
        this.#owners.set(name, packageAt(place) ?? name);
      for (const file of filesOf(folder)) files.set(`${place}/${file}`, join(folder, file));
    }
    return files;
  }

  /** The package that Node would find under a name, from a place in the built folder. */
  #seenFrom(place: string, name: string): string | undefined {
    const found = this.#places.get(join(place, "node_modules", name).replaceAll("\\", "/"));
    return found ?? (place === "." ? undefined : this.#seenFrom(dirname(place), name));
  }
}

function dependenciesOf(folder: string): string[] {
  const { dependencies, optionalDependencies, peerDependencies = {} } = readManifest(folder, "package.json");
  const peers = Object.keys(peerDependencies).filter((name) => !ONLY_FOR_TYPES.test(name));
  const names = [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers];
  const isNeeded = (name: string): boolean => folder !== ownFolder() || !NOT_FOR_SERVING.test(name);
  return names.filter((name) => isNeeded(name) && !name.startsWith("@types/"));
}

function filesOf(folder: string): string[] {
  const below = (at: string): string[] =>
    readdirSync(join(folder, at), { withFileTypes: true }).flatMap((entry) => {
      const file = at ? `${at}/${entry.name}` : entry.name;
      if (NOT_COPIED.test(entry.name)) return [];
      return entry.isDirectory() ? below(file) : isFile(join(folder, file)) ? file : [];
    });
  if (folder !== ownFolder()) return below("");
  // toolips may be linked, and then its folder is a whole checkout.
  const built = below("dist").filter((file) => !file.startsWith("dist/playground/"));
  return ["package.json", "LICENSE", ...built].filter((file) => isFile(join(folder, file)));
}
