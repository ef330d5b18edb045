import cluster, { type Worker as ClusterWorker } from "node:cluster";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { needsCompiler } from "../../base/compiled-apps.ts";

/** Flags that say what program to run, or how to run it again. */
const NOT_INHERITED = /^(?:-[ep]|-pe|--(?:eval|print|input-type|watch[\w-]*|test[\w-]*))(?:=|$)/;
const TAKES_VALUE = /^(?:-[ep]|-pe|--(?:eval|print|input-type|watch-path))$/;
const ENTRY = fileURLToPath(new URL(`./entry${extname(fileURLToPath(import.meta.url))}`, import.meta.url));

/** Starts a worker process. It comes from node:cluster, through which workers share any other port they open. */
export function fork(app: string): ClusterWorker {
  const { exec = process.argv[1], execArgv = process.execArgv } = cluster.settings;
  cluster.setupPrimary({ exec: ENTRY, execArgv: flagsFor(app) });
  try {
    return cluster.fork();
  } finally {
    // The settings are the whole program's, which may fork workers of its own.
    cluster.setupPrimary({ exec, execArgv });
  }
}

/** Node's flags for a worker: the primary's own, and tsx if TypeScript is to be read. */
function flagsFor(app: string): string[] {
  const flags = process.execArgv.filter(
    (flag, at, all) => !NOT_INHERITED.test(flag) && !TAKES_VALUE.test(all[at - 1] ?? ""),
  );
  const hasTsx = flags.some((flag) => /(?:^|[=/\\])tsx(?:$|[/\\])/.test(flag));
  if (hasTsx || !(needsCompiler(app) || needsCompiler(ENTRY))) return flags;
  return [...flags, "--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href];
}
