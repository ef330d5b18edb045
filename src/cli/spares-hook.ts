// Runs on Node's loader thread. The first release installed zod and a few others along with toolips, so an app may
// import one that its package.json does not list. It gets the playground's spare copy, and a warning.
import { writeSync } from "node:fs";
import type { ResolveHook } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

interface Spares {
  readonly SPARES: readonly string[];
  sparePackage(name: string, root: string): string | undefined;
}

/** The build puts the playground beside this folder. */
const PLAYGROUND = new URL("../playground/", import.meta.url);
const warned = new Set<string>();

async function spareOf(name: string): Promise<string | undefined> {
  const module = new URL("run/spares.js", PLAYGROUND);
  const { SPARES, sparePackage }: Spares = await import(module.href);
  // Inside toolips' own folder, the unpacked files go when it is upgraded.
  return SPARES.includes(name) ? sparePackage(name, fileURLToPath(PLAYGROUND)) : undefined;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    const [name] = /^(?:@[\w-]+\/)?[\w-]+(?=\/|$)/.exec(specifier) ?? [];
    const isMissing = (error as NodeJS.ErrnoException).code === "ERR_MODULE_NOT_FOUND";
    // Where nothing can be unpacked, Node's own error names the package to install.
    const folder = name && isMissing && (await spareOf(name).catch(() => undefined));
    if (!folder) throw error;
    if (!warned.has(name)) {
      warned.add(name);
      writeSync(
        2,
        `toolips: The app imports ${name}, which is not installed, so a spare copy stands in. Run: npm install ${name}\n`,
      );
    }
    return next(specifier, { ...context, parentURL: pathToFileURL(join(folder, "package.json")).href });
  }
};
