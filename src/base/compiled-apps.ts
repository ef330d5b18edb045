// What the places that load an app know about TypeScript, JSX, bundles and built servers.
import { ToolipsError } from "./error.ts";
import type { ErrorCode } from "./error-codes.ts";

/** Whether a module, named by its path or URL, is one that Node can read only through tsx. */
export function needsCompiler(module: string): boolean {
  return /\.(?:[cm]?ts|[jt]sx)(?:[?#]|$)/.test(module);
}

/**
 * Makes JSX work in a file that no tsconfig covers. tsx has no setting for those, and compiles their JSX to calls
 * of `React.createElement`, so this supplies that name. A file that imports React, or has settings, never reads it.
 */
export function defaultJsxTo(value: { readonly createElement: unknown; readonly Fragment: unknown }): void {
  if ("React" in globalThis) return;
  Object.defineProperty(globalThis, "React", { value, writable: true, configurable: true });
}

/** The name, for `Symbol.for`, of the global in which a built server lists the URLs of its compiled modules. */
export const BUILT_MODULES = "toolips.builtModules";
/** What `toolips build --server` adds to the name of a module that it compiles. */
export const BUILT_ENDING = ".mjs";

/** The URL to load for a module of the app: that of its compiled form in a built server, and otherwise its own. */
export function runnable(url: string): string {
  const built: readonly string[] | undefined = Reflect.get(globalThis, Symbol.for(BUILT_MODULES));
  return built?.includes(url + BUILT_ENDING) ? url + BUILT_ENDING : url;
}

/** The path of a module of toolips that another thread or process runs. A bundle of one file has none. */
export function ownProgram(locate: () => URL, code: ErrorCode, what: string): string {
  try {
    const path = process.getBuiltinModule("node:url").fileURLToPath(locate());
    process.getBuiltinModule("node:fs").accessSync(path);
    return path;
  } catch (cause) {
    const advice = "Ship the app with toolips build --server, or leave toolips out of the bundle.";
    const message = `${what} need files of toolips that are missing, as they are from a bundle. ${advice}`;
    throw new ToolipsError(code, message, { cause });
  }
}
