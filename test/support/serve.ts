import { type App, type Server, type StartOptions, start } from "toolips/server";
import { onTestFinished } from "vitest";

/** Starts an app on a free port, and stops it when the current test ends. */
export async function serve(app: App, options: StartOptions = {}): Promise<Server> {
  const server = await start(app, { port: 0, ...options });
  onTestFinished(() => server.stop({ deadline: 0 }));
  return server;
}
