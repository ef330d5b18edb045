// The ways to load a package late that still work once an app has been bundled to one file.
import { ToolipsError } from "./error.ts";

/**
 * Gives a function that loads a package when it is first called, so that importing toolips stays quick. It is
 * also the only way to load a CommonJS package that needs one of Node's modules.
 *
 * Write the name as a literal, and leave `load` out. The package's build supplies it, as a plain `require` in a
 * CommonJS file, which Node runs on demand and a bundler can follow.
 */
export function onFirstUse<T>(name: string, load = (): unknown => requireFromSource(name)): () => T {
  let loaded: T | undefined;
  return () => {
    try {
      loaded ??= withRequire(load) as T;
      return loaded;
    } catch (cause) {
      throw missing(`toolips could not load the package ${name}. Install the app's packages again.`, cause);
    }
  };
}

/** Imports a build tool, such as esbuild. Those cannot run from a bundle, so bundlers do not get to see the name. */
export async function importTool<T>(name: string): Promise<T> {
  try {
    return await import(name);
  } catch (cause) {
    const advice = "A bundled app cannot hold it: ship the app with toolips build --server.";
    throw missing(`toolips could not load the package ${name}. ${advice}`, cause);
  }
}

function missing(message: string, cause: unknown): ToolipsError {
  return new ToolipsError("MISSING_DEPENDENCY", message, { cause });
}

function requireFromSource(name: string): unknown {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url)(name);
}

/** In an ES bundle, esbuild looks for a global `require` to load Node's modules. One is lent while `load` runs. */
function withRequire(load: () => unknown): unknown {
  if ("require" in globalThis) return load();
  Reflect.set(globalThis, "require", (name: string): object => {
    const builtin = process.getBuiltinModule(name);
    if (builtin) return builtin;
    throw new Error(`The module ${name} is not in this bundle.`);
  });
  try {
    return load();
  } finally {
    Reflect.deleteProperty(globalThis, "require");
  }
}
