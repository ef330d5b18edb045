import { type App, Extension, HttpError, type Server, type StartOptions, start } from "toolips/server";
import { onTestFinished } from "vitest";
import { transport } from "./transport.ts";

/** Stands for a proxy that lets no WebSocket through. */
class NoWebSockets extends Extension {
  onUpgrade() {
    throw new HttpError(403);
  }
}

/** Starts an app on a free port, and stops it when the current test ends. */
export async function serve(app: App, options: StartOptions = {}): Promise<Server> {
  const server = await start(transport === "http" ? { noWebSockets: new NoWebSockets(), ...app } : app, {
    port: 0,
    ...options,
  });
  onTestFinished(() => server.stop({ deadline: 0 }));
  return server;
}
