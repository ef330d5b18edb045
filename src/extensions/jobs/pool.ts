import type { ResourceLimits } from "node:worker_threads";
import type { Piscina } from "piscina";
import { needsCompiler } from "../../base/compiled-apps.ts";
import { onFirstUse } from "../../base/first-use.ts";
import type { Outcome, Task } from "./worker.ts";

export type Pool = Piscina<Task, Outcome>;

const piscina = onFirstUse<typeof import("piscina")>("piscina");

const IDLE_THREAD_MS = 30_000;

/** Node's flags for a thread that reads TypeScript. tsx does not pass itself on to threads. */
function typescriptFlags(): string[] {
  const preload = ["tsx/esm/api", "tsx/cjs/api"]
    .map((api) => `(await import(${JSON.stringify(import.meta.resolve(api))})).register();`)
    .join("");
  return ["--import", `data:text/javascript,${encodeURIComponent(preload)}`];
}

/** Starts the threads that run `module`, through the program at `filename`. */
export function openPool(filename: string, module: string, threads: number, limits?: ResourceLimits): Pool {
  return new (piscina().Piscina)<Task, Outcome>({
    filename,
    minThreads: 1,
    maxThreads: threads,
    idleTimeout: IDLE_THREAD_MS,
    resourceLimits: limits,
    execArgv: needsCompiler(module) || needsCompiler(filename) ? typescriptFlags() : undefined,
    // Where cores are short, pages go first. Only Linux gives each thread its own niceness.
    niceIncrement: process.platform === "linux" ? 5 : 0,
    // The default blocks an idle thread, which would stop the timers and sockets of a job's module.
    atomics: "disabled",
    stricterFIFO: true,
    recordTiming: false,
  });
}
