import { runnable } from "../../base/compiled-apps.ts";
import type { ServerOptions } from "../options.ts";
import { Server } from "../server.ts";
import type { Cluster } from "../workers/cluster.ts";
import type { App } from "./app.ts";
import { importModule } from "./import-module.ts";
import type { ListenOptions } from "./listener.ts";

/**
 * The options of `start`.
 *
 * @example
 * const options: StartOptions = { port: 3000, basePath: "/shop" };
 */
export interface StartOptions extends ServerOptions, ListenOptions {}

/**
 * The options of `start` for an app on several processes.
 *
 * @example
 * const options: ClusterOptions = { workers: 4, port: 3000 };
 */
export interface ClusterOptions extends StartOptions {
  /** How many processes run the app. */
  readonly workers: number;
}

/**
 * Runs the module at a URL on several processes, behind one port.
 *
 * @example
 * await start(new URL("./app.ts", import.meta.url), { workers: 4 });
 */
export function start(app: URL, options: ClusterOptions): Promise<Cluster>;
/**
 * Loads an app (a module, an object, or the URL of a module) and listens, by default on `127.0.0.1:8000`.
 *
 * @example
 * const server = await start({ home: route("/", () => "Hello") }, { port: 0 });
 * console.log(server.url);
 */
export function start(app: App | URL, options?: StartOptions & { workers?: undefined }): Promise<Server>;
/** Runs the module at a URL, on several processes if `workers` is a number. */
export function start(
  app: URL,
  options: StartOptions & { workers?: number | undefined },
): Promise<Server | Cluster>;
export async function start(
  app: App | URL,
  { workers, ...options }: StartOptions & { workers?: number | undefined } = {},
): Promise<Server | Cluster> {
  if (workers !== undefined) {
    const [{ Cluster }, { planOf }] = await Promise.all([
      import("../workers/cluster.ts"),
      import("../workers/plan.ts"),
    ]);
    return new Cluster(planOf(app, workers, options)).listen();
  }
  const loaded: App = app instanceof URL ? await importModule(runnable(app.href)) : await app;
  return new Server(loaded, options).listen(options);
}
