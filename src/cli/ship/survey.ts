// Finds all that an app is made of, by loading it and by reading its code.
import { channel } from "node:diagnostics_channel";
import { realpathSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { needsCompiler } from "../../base/compiled-apps.ts";
import { codeOf, messageOf, ToolipsError } from "../../base/error.ts";
import { isFile, statsOf } from "../../extensions/disk.ts";
import type { Mount } from "../../extensions/mount/mount.ts";
import { onFileRead } from "../../interpolate/files/disk.ts";
import { projectOf } from "../../server/assets/project.ts";
import { type Route, Server } from "../../server/index.ts";
import { importApp } from "../app-file.ts";
import { AppFiles, placesOf } from "./app-files.ts";
import { compile, type Findings } from "./compile.ts";
import { MAKES_PATH, type Mention } from "./mentions.ts";
import { findNamedPackage, Packages, packageNameOf } from "./packages.ts";
import { isInside } from "./places.ts";
import { mayHoldSecrets } from "./secrets.ts";

export interface ServerBuildOptions {
  readonly app: URL;
  /** The absolute path of the folder to write. */
  readonly out: string;
  /** The path of a program of the app's own that calls `start`. */
  readonly main: string | undefined;
  /** The paths of more files and folders to take along. */
  readonly include: readonly string[];
}

export interface Survey extends Findings {
  /** The compiled code of each module that is loaded by its URL, by its path. */
  readonly programs: Map<string, string>;
  /** The paths that are given to Node's `Worker` or `fork`. */
  readonly scripts: Set<string>;
  readonly files: AppFiles;
}

const SCRIPT = /\.[cm]?[jt]sx?$/;
/** The calls of toolips that load a module by its URL, which `runnable` leads to its compiled form. */
const LOADS_MODULE = /^(Jobs|connect|start)$/;

export async function survey({ app, out, main, include }: ServerBuildOptions): Promise<Survey> {
  const { jobs, used } = await load(app);
  const files = new AppFiles(out);
  const found: Survey = {
    modules: new Set(),
    mentions: [],
    warnings: new Set(),
    packages: new Packages(),
    programs: new Map(),
    scripts: new Set(),
    files,
  };
  const entries = new Set([fileURLToPath(app), ...(main ? [main] : []), ...jobs]);
  for (const entry of entries) {
    found.programs.set(entry, await compile(entry, found));
    // Following one mention may add more.
    for (const mention of found.mentions) await follow(mention, found, entries);
    found.mentions.length = 0;
  }

  const project = projectOf(fileURLToPath(app));
  for (const path of used) {
    const isTaken = files.files.has(path) || files.folders.has(path);
    if (isTaken || isInside(path, project))
      await (isFile(path) ? files.addFile(path) : files.addFolder(path));
    else found.warnings.add(`${path} is outside the project, and was not copied. The server will need it.`);
  }
  // Whether or not the code names it, the app may count on it.
  for (const path of [resolve(".env"), join(project, ".env")]) if (isFile(path)) files.addFile(path);
  for (const path of include) await (isFile(path) ? files.force(path) : files.addFolder(path));
  for (const module of found.modules) {
    if (isFile(module) && mayHoldSecrets(module))
      found.warnings.add(
        `${relative(".", module)} may hold secrets, and is in the code since the app imports it.`,
      );
  }
  return found;
}

/** Loads the app without starting it. It gives the modules of its Jobs, and what it has mounted or read. */
async function load(app: URL): Promise<{ jobs: string[]; used: string[] }> {
  const jobs: string[] = [];
  const used: string[] = [];
  const announced = channel("toolips:jobs");
  const onJobs = (path: unknown): void => void jobs.push(path as string);
  announced.subscribe(onJobs);
  const stopListening = onFileRead((path) => used.push(path));
  try {
    const mountsOf = ({ meta, members }: Route): string[] =>
      meta.mount ? [(meta.mount as Mount).source] : members.flatMap(mountsOf);
    used.push(...[...new Server(await importApp(app)).routes].flatMap(mountsOf));
  } catch (error) {
    if (codeOf(error) !== "NOTHING_TO_SERVE") throw error;
    const advice =
      "Name the module that exports the routes. If another one calls start, give that as --main.";
    throw new ToolipsError("NOTHING_TO_SERVE", `${fileURLToPath(app)} exports no route. ${advice}`);
  } finally {
    announced.unsubscribe(onJobs);
    stopListening();
  }
  const missing = jobs.find((path) => !isFile(path));
  if (missing) throw new ToolipsError("JOB_MODULE", `Jobs cannot find the file ${missing}.`);
  return { jobs, used: used.filter(statsOf) };
}

/** Takes along what a text in the code names: a module to compile, a package, or files. */
async function follow(mention: Mention, found: Survey, entries: Set<string>): Promise<void> {
  const { text, calls, module } = mention;
  const taker = calls.find((name) => !MAKES_PATH.test(name)) ?? "";
  const script = SCRIPT.test(text) ? placesOf(mention).find(isFile) : undefined;
  if (taker === "asset" || taker === "island") {
    // The built assets stand in for these files.
  } else if (script && LOADS_MODULE.test(taker)) entries.add(script);
  else if (!(script && calls[0] === "require" && found.modules.has(realpathSync(script))))
    await found.files.addMentioned(mention);
  if (script && /^(Worker|fork)$/.test(taker)) await copyScript(script, mention, found);
  // esbuild does not see what `createRequire` loads, or what is only resolved.
  if (/^(require|resolve)$/.test(calls[0] ?? "") && /^[@\w][^\0]*$/.test(text)) {
    const name = packageNameOf(text);
    const folder = name === "toolips" ? undefined : findNamedPackage(name, dirname(module));
    if (folder?.includes("node_modules")) found.packages.add(name, folder);
  }
}

/** Node is given such a script by its path, so it and the modules that it imports go along as they are. */
async function copyScript(script: string, { module, line }: Mention, found: Survey): Promise<void> {
  const warn = (what: string): unknown =>
    found.warnings.add(`${relative(".", module)}:${line}: ${relative(".", script)} ${what}`);
  if (found.scripts.has(script)) return;
  found.scripts.add(script);
  const modules = new Set<string>();
  try {
    await compile(script, { ...found, modules });
  } catch (error) {
    warn(`is copied without what it imports, so include those. ${messageOf(error)}`);
  }
  for (const path of modules) if (isFile(path)) found.files.addFile(path);
  if ([...modules].some(needsCompiler))
    warn("is copied with its imports, but not compiled. Give Node a loader for it, or run it with Jobs.");
}
