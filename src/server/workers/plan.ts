import cluster from "node:cluster";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { describe, ToolipsError } from "../../components/error.ts";
import { type ListenOptions, listenOptionNames } from "../listener.ts";
import {
  applyLimits,
  badOption,
  normalBasePath,
  refuseUnknown,
  type ServerLimits,
  serverOptionNames,
} from "../options.ts";
import type { StartOptions } from "../start.ts";

const MOST_WORKERS = 1024;

/** The arguments of `start`, checked and ready to be sent to workers. */
export interface Plan {
  readonly app: string;
  readonly workers: number;
  readonly options: string;
  readonly listen: ListenOptions;
  readonly basePath: string;
  readonly limits: ServerLimits;
}

export function planOf(app: unknown, workers: number, options: StartOptions): Plan {
  refuseUnknown(options, [...serverOptionNames, ...listenOptionNames]);
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS)
    throw badOption("workers", workers, `a whole number from 1 to ${MOST_WORKERS}`);
  if (!(app instanceof URL)) {
    throw new ToolipsError(
      "BAD_APP",
      `With workers, each process loads the app itself, so start needs its URL, not ${describe(app)}. Pass new URL("./app.ts", import.meta.url).`,
    );
  }
  if (cluster.isWorker) {
    throw new ToolipsError(
      "ALREADY_A_WORKER",
      "start with workers was called in a worker. Call it from a file of its own, which the app does not import.",
    );
  }
  return {
    app: app.href,
    workers,
    options: pack(options),
    listen: options,
    basePath: normalBasePath(options.basePath),
    limits: applyLimits(options.limits),
  };
}

function pack(options: StartOptions): string {
  if (options.router !== undefined)
    throw badOption(
      "router",
      options.router,
      "left out with workers, since it cannot be sent to another process",
    );
  const entries = Object.entries(options.tls ?? {}).map(([name, value]) => {
    if (typeof value === "function")
      throw badOption(
        `tls.${name}`,
        value,
        "left out with workers, since it cannot be sent to another process",
      );
    return [name, value instanceof URL ? fileURLToPath(value) : value];
  });
  return serialize({ ...options, tls: options.tls && Object.fromEntries(entries) }).toString("base64");
}
