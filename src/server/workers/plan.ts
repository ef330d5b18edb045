import { fileURLToPath } from "node:url";
import { runnable } from "../../base/compiled-apps.ts";
import { describe, ToolipsError } from "../../base/error.ts";
import { badOption, refuseUnknown, wholeNumber } from "../../base/options.ts";
import { addressToBind, type ListenOptions, listenOptionNames } from "../lifecycle/listener.ts";
import { applyLimits, type ServerLimits } from "../limits.ts";
import type { ServerOptions } from "../options.ts";
import { normalBasePath, serverOptionNames } from "../options.ts";
import { nodeCluster, workerProgram } from "./fork.ts";

const MOST_WORKERS = 1024;
const UNSENDABLE = "left out with workers, since it cannot be sent to another process";

/** The arguments of `start`, checked and ready to be sent to workers. */
export interface Plan {
  readonly app: string;
  readonly workers: number;
  readonly options: string;
  readonly listen: ListenOptions;
  readonly basePath: string;
  readonly limits: ServerLimits;
}

export function planOf(app: unknown, workers: number, options: ServerOptions & ListenOptions): Plan {
  refuseUnknown(options, [...serverOptionNames, ...listenOptionNames]);
  wholeNumber("workers", workers, 1, MOST_WORKERS);
  addressToBind(options);
  if (!(app instanceof URL)) {
    throw new ToolipsError(
      "BAD_APP",
      `With workers, each process loads the app itself, so start needs its URL, not ${describe(app)}. Pass new URL("./app.ts", import.meta.url).`,
    );
  }
  if (nodeCluster().isWorker) {
    throw new ToolipsError(
      "ALREADY_A_WORKER",
      "start with workers was called in a worker. Call it from a file of its own, which the app does not import.",
    );
  }
  workerProgram();
  return {
    app: runnable(app.href),
    workers,
    options: pack(options),
    listen: options,
    basePath: normalBasePath(options.basePath),
    limits: applyLimits(options.limits),
  };
}

function pack(options: ServerOptions & ListenOptions): string {
  if (options.router !== undefined) throw badOption("router", options.router, UNSENDABLE);
  const entries = Object.entries(options.tls ?? {}).map(([name, value]) => {
    if (typeof value === "function") throw badOption(`tls.${name}`, value, UNSENDABLE);
    return [name, value instanceof URL ? fileURLToPath(value) : value];
  });
  const { serialize } = process.getBuiltinModule("node:v8");
  return serialize({ ...options, tls: options.tls && Object.fromEntries(entries) }).toString("base64");
}
