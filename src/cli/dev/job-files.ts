import { channel } from "node:diagnostics_channel";
import { resolve } from "node:path";
import type { BuildFailure } from "esbuild";

/** A channel that nothing refers to may be collected, with its subscribers. */
const jobs = channel("toolips:jobs");

/** The files that a module imports, found without running it. If one has a mistake, those that have. */
async function importsOf(path: string): Promise<string[]> {
  const { build } = await import("esbuild");
  try {
    const { metafile } = await build({
      entryPoints: [path],
      absWorkingDir: process.cwd(),
      bundle: true,
      packages: "external",
      platform: "node",
      format: "esm",
      write: false,
      metafile: true,
      logLevel: "silent",
    });
    return Object.keys(metafile.inputs);
  } catch (error) {
    return (error as Partial<BuildFailure>).errors?.flatMap(({ location }) => location?.file ?? []) ?? [];
  }
}

/** Tells a listener of the module of each Jobs and of what that imports, with a time before they were read. */
export function onJobFile(listener: (path: string, since: number) => void): void {
  jobs.subscribe(async (path) => {
    const since = Date.now();
    listener(path as string, since);
    for (const file of await importsOf(path as string)) listener(resolve(file), since);
  });
}
