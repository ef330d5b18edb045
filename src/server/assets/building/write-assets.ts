// Builds an app's islands and assets into a folder, for a server that is to run without esbuild or their sources.
import { mkdir, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { Build } from "../builds.ts";
import { MANIFEST, type ManifestEntry } from "../prebuilt.ts";
import { slashed } from "../project.ts";
import { sources } from "../sources.ts";
import { findUnrun } from "./find-declared.ts";

export interface WriteOptions {
  /** The paths of the app's modules. They are searched for calls inside functions, which have not run. */
  readonly modules?: Iterable<string>;
  /** The absolute path by which the built app will name the file that is now at `path`. Default: the same. */
  readonly relocate?: (path: string) => string;
}

/**
 * Call it once the app has been imported. It throws the first build's error, and then writes nothing. A process
 * whose `TOOLIPS_ASSETS` names the folder serves from it. It gives the paths of the sources, which need no copying.
 */
export async function writeAssets(folder: string, options: WriteOptions = {}): Promise<string[]> {
  const { modules = [], relocate = (path: string) => path } = options;
  const all = [...sources.values(), ...(await findUnrun(modules))].filter(({ path }) => path !== "");
  const results = await Promise.all(
    all.map(async (source) => {
      const build = new Build(source);
      await build.settled;
      if (build.built === undefined) throw build.error;
      return { source, ...build.built };
    }),
  );
  await mkdir(folder, { recursive: true });
  const entries: ManifestEntry[] = [];
  for (const { source, name, files } of results) {
    for (const [file, content] of files) await writeFile(join(folder, file), await content.read());
    entries.push({
      kind: source.kind,
      path: slashed(relative(folder, relocate(source.path))),
      standIn: source.standIn,
      name,
      files: Object.fromEntries([...files].map(([file, { type }]) => [file, type])),
    });
  }
  await writeFile(join(folder, MANIFEST), `${JSON.stringify({ entries }, null, 1)}\n`);
  return all.map(({ path }) => path);
}
