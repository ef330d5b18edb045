import type { Cluster, Worker as ClusterWorker } from "node:cluster";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { needsCompiler, ownProgram } from "../../base/compiled-apps.ts";
import { standInSecret } from "../cookies/seals.ts";

/** Flags that say what program to run, or how to run it again. */
const NOT_INHERITED = /^(?:-[ep]|-pe|--(?:eval|print|input-type|watch[\w-]*|test[\w-]*))(?:=|$)/;
const TAKES_VALUE = /^(?:-[ep]|-pe|--(?:eval|print|input-type|watch-path))$/;

/** A bundle would import node:cluster as it starts, which fails on a runtime without it. */
export function nodeCluster(): Cluster {
  return process.getBuiltinModule("node:cluster") as unknown as Cluster;
}

let program: string | undefined;

/** The path of the program that a worker runs. */
export function workerProgram(): string {
  const locate = (): URL => new URL(`./entry${extname(fileURLToPath(import.meta.url))}`, import.meta.url);
  program ??= ownProgram(locate, "WORKER_FAILED", "Workers");
  return program;
}

/** Starts a worker process. It comes from node:cluster, through which workers share any other port they open. */
export function fork(app: string): ClusterWorker {
  const cluster = nodeCluster();
  const { exec = process.argv[1], execArgv = process.execArgv } = cluster.settings;
  cluster.setupPrimary({ exec: workerProgram(), execArgv: flagsFor(app) });
  try {
    return cluster.fork(standInSecret());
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
  if (hasTsx || !(needsCompiler(app) || needsCompiler(workerProgram()))) return flags;
  return [...flags, "--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href];
}
