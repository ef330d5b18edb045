// A sketch as files to take away.
import { rmSync } from "node:fs";
import { MemoryStore, projectFiles, ToolipsError } from "toolips";
import type { Download } from "./downloads.ts";
import { bytesOfFile, readFolder } from "./files.ts";
import { Build } from "./run/build.ts";
import type { Launcher } from "./run/launcher.ts";
import { type Sketch, slugOf } from "./sketches.ts";
import { zipSync } from "./zip.ts";

function zipped(folder: string, files: [string, Uint8Array][]): Download {
  const entries = files.map(([path, bytes]) => [`${folder}/${path}`, bytes]);
  return { name: `${folder}.zip`, bytes: zipSync(Object.fromEntries(entries)) };
}

/** A project that installs and runs by itself. Code that does not compile yet is exported too. */
export async function exportProject({ name, files }: Sketch, launcher: Launcher): Promise<Download> {
  const build = await Build.of(files, launcher.folder);
  build.remove();
  const all = Object.entries(projectFiles({ name, files, dependencies: build.dependencies }));
  return zipped(
    slugOf(name),
    all.map(([path, text]) => [path, bytesOfFile(path, text)]),
  );
}

/** Every page and file of the sketch, made by `exportSite` in a process of its own. */
export async function exportStatic({ name, files }: Sketch, launcher: Launcher): Promise<Download> {
  const build = await Build.of(files, launcher.folder);
  const out = `${build.folder}-site`;
  try {
    const problem = build.problem ?? (await (await launcher.take()).export(build, out, new MemoryStore()));
    if (problem) {
      // A sketch has no folder for its site, and no place to give the export's options.
      const reasons = problem.message.replace(/^The export failed.*\n|, or list it in `ignore`/g, "").trim();
      throw new ToolipsError("EXPORT_FAILED", `This sketch cannot be a static site. ${reasons}`);
    }
    return zipped(
      `${slugOf(name)}-site`,
      readFolder(out, (each) => !each.startsWith(".toolips")),
    );
  } finally {
    build.remove();
    rmSync(out, { recursive: true, force: true });
  }
}
