import type { App } from "./app.ts";
import type { ListenOptions } from "./listener.ts";
import type { ServerOptions } from "./options.ts";
import { Server } from "./server.ts";

/** The options of `start`. */
export interface StartOptions extends ServerOptions, ListenOptions {}

/**
 * Loads an app (a module, an object, or the URL of a module) and listens, by default on `127.0.0.1:8000`.
 *
 * @example
 * const server = await start({ home: route("/", () => "Hello") }, { port: 0 });
 * console.log(server.url);
 */
export async function start(app: App | URL, options: StartOptions = {}): Promise<Server> {
  const loaded: App = app instanceof URL ? await import(app.href) : await app;
  return new Server(loaded, options).listen(options);
}
