// Writes an app as a folder that Node alone runs. The folder mirrors the project, so every path in the code holds.
import { createReadStream, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { BUILT_ENDING } from "../../base/compiled-apps.ts";
import { ToolipsError } from "../../base/error.ts";
import { Output } from "../../extensions/export/output.ts";
import { readManifest } from "../../extensions/project/dependency.ts";
import { writeAssets } from "../../server/assets/building/write-assets.ts";
import { ASSETS, LAUNCHER, launcher, listOfPrograms } from "./launcher.ts";
import { folderAround, isInside, pathBetween } from "./places.ts";
import { type ServerBuildOptions, type Survey, survey } from "./survey.ts";

/** What was built, with paths from the working folder. */
export interface ServerBuild {
  readonly compiled: readonly string[];
  /** A folder stands for all that was copied from it, and ends in a slash. */
  readonly copied: readonly string[];
  readonly warnings: readonly string[];
  readonly files: number;
  readonly bytes: number;
}

export async function buildServer(options: ServerBuildOptions): Promise<ServerBuild> {
  const { out, main } = options;
  const app = fileURLToPath(options.app);
  const found = await survey(options);
  const { programs, modules, files } = found;
  const overlap = [process.cwd(), ...modules].find((path) => isInside(path, out));
  if (overlap) {
    const message = `Cannot build into ${out}, since it holds ${overlap}. Give --out a folder of its own.`;
    throw new ToolipsError("EXPORT_OUT", message);
  }
  const root = folderAround(process.cwd(), [
    ...modules,
    ...programs.keys(),
    ...files.files,
    ...files.folders,
  ]);
  const packageFiles = found.packages.files();
  const copies = new Map(packageFiles);
  for (const path of files.files) copies.set(pathBetween(root, path), path);

  const texts = new Map([[LAUNCHER, launcher(root, app, main)]]);
  for (const [path, code] of programs)
    texts.set(pathBetween(root, path + BUILT_ENDING), listOfPrograms(dirname(path), programs.keys()) + code);
  const clash = [...texts.keys()].find((file) => copies.has(file));
  if (clash) {
    const message = `The app uses a file ${clash}, and the build writes one of that name. Rename the app's.`;
    throw new ToolipsError("BUILD_FAILED", message);
  }
  copies.delete("package.json");
  texts.set("package.json", manifestFor(root));
  for (const folder of [process.cwd(), ...files.folders]) {
    const start = pathBetween(root, folder);
    const isEmpty =
      start && ![...copies.keys(), ...texts.keys()].some((file) => file.startsWith(`${start}/`));
    if (isEmpty) texts.set(`${start}/.keep`, "");
  }

  const scratch = mkdtempSync(join(tmpdir(), "toolips-build-"));
  let output: Output | undefined;
  try {
    const places = new Map([...packageFiles].map(([place, source]) => [source, place]));
    const relocate = (path: string): string => join(scratch, places.get(path) ?? relative(root, path));
    await writeAssets(join(scratch, ASSETS), { modules, relocate });
    for (const name of readdirSync(join(scratch, ASSETS)))
      copies.set(`${ASSETS}/${name}`, join(scratch, ASSETS, name));
    output = new Output(out);
    for (const [file, text] of texts) await output.write(file, text);
    for (const [file, source] of copies)
      await output.write(file, createReadStream(source), statSync(source).mode);
    output.commit();
    return { ...reportOf(found, [...copies.keys()]), files: output.files.size, bytes: output.bytes };
  } finally {
    output?.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Keeps what an app may read from its package.json. Scripts and dependencies may hold tokens, and would not work. */
function manifestFor(root: string): string {
  const { name, version, description, type } = readManifest(root, "package.json") as Record<string, unknown>;
  const scripts = { start: `node ${LAUNCHER}` };
  return `${JSON.stringify({ name, version, description, type, private: true, main: LAUNCHER, scripts }, null, 2)}\n`;
}

function reportOf(
  { programs, files, packages, warnings }: Survey,
  written: string[],
): Omit<ServerBuild, "files" | "bytes"> {
  const shown = (path: string): string => pathBetween(".", path) || ".";
  const folders = [...files.folders];
  const loose = [...files.files].filter((path) => !folders.some((folder) => isInside(path, folder)));
  const left = [...files.withheld].map(
    ([path, reason]) =>
      `Left out ${shown(path)}, which ${reason}. Supply it on the server, or add --include ${shown(path)}.`,
  );
  // Jobs run without the addon that lowers their priority, so that one binds the folder to no system.
  const addons = written.filter((file) => file.endsWith(".node") && !file.includes("/@napi-rs/nice"));
  const owners = new Set(addons.map((file) => packages.ownerOf(file)));
  const native = [...owners].map(
    (name) =>
      `${name} has a native addon, so the folder may run only on ${process.platform} ${process.arch} with Node ${process.versions.node.split(".")[0]}. Build on the kind of system that will run it.`,
  );
  return {
    compiled: [...programs.keys()].map(shown),
    copied: [...folders.map((folder) => `${shown(folder)}/`), ...loose.map(shown)].sort(),
    warnings: [...left, ...warnings, ...native],
  };
}
