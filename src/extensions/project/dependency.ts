import { existsSync, readFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** The parts of a package.json or a lock file that are read here. */
export interface Manifest {
  version?: string;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  exports?: unknown;
  packages?: Record<string, { resolved?: string }>;
  engines?: Record<string, string>;
  scripts?: Record<string, string>;
}

/** The folder of the running copy of toolips. */
export function ownFolder(): string {
  return resolve(fileURLToPath(new URL("../../..", import.meta.url)));
}

/** A manifest that is missing or broken says nothing. */
export function readManifest(...path: string[]): Manifest {
  try {
    return JSON.parse(readFileSync(join(...path), "utf8").replace(/^\ufeff/, "")) ?? {};
  } catch {
    return {};
  }
}

function fileDependency(path: string): string {
  return `file:${path.split(sep).join("/")}`;
}

/** A source as a project in any other folder can use it. A bare version is of no use: it means the registry. */
function portable(source: unknown, base: string): string | undefined {
  if (typeof source !== "string") return undefined;
  const [, local] = /^(?:file:|link:|(?=\.{0,2}\/))(.*)/.exec(source) ?? [];
  if (local === undefined) return source.includes("/") ? source : undefined;
  const path = source.startsWith("file://") ? fileURLToPath(source) : resolve(base, local);
  return existsSync(path) ? fileDependency(path) : undefined;
}

/**
 * What a new project writes in its package.json to get this copy of toolips: the tarball, address or git
 * commit that it was installed from, or else its folder. `folder` names another copy.
 *
 * @example
 * const dependencies = { toolips: toolipsDependency() };
 */
export function toolipsDependency(folder: string = ownFolder()): string {
  const at = folder.indexOf(`${sep}node_modules${sep}`);
  if (at < 0) return fileDependency(folder);
  const host = folder.slice(0, at) || sep;
  const place = folder.slice(at + 1).replaceAll(sep, "/");
  const { dependencies, devDependencies } = readManifest(host, "package.json");
  const sources = [
    readManifest(host, "node_modules", ".package-lock.json").packages?.[place]?.resolved,
    dependencies?.toolips ?? devDependencies?.toolips,
  ];
  return sources.map((source) => portable(source, host)).find(Boolean) ?? fileDependency(folder);
}
