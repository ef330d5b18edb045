import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Server, start } from "toolips";
import { visit } from "toolips/testing";

/** What the present check has given to `console.log`. */
export const logs = [];
const endings = [];

export async function cleanUp() {
  for (const end of endings.splice(0).reverse()) await end();
}

/** Starts an app on a free port, until the check ends. */
export async function serve(app) {
  const server = await start(app, { port: 0 });
  endings.push(() => server.stop({ deadline: 0 }));
  return server;
}

/** Opens a page of an app or a server as a new visitor, until the check ends. */
export async function open(app, path = "/") {
  const tab = await visit(app instanceof Server ? app : await serve(app), path, { timeout: 60_000 });
  endings.push(() => tab.close());
  return tab;
}

/** The status and the text of an answer. */
export async function ask(server, path, init) {
  const response = await fetch(server.url + path, { redirect: "manual", ...init });
  return [response.status, await response.text()];
}

/** Writes a file that a sample expects to find. */
export function supply(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
