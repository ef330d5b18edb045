import { type Connection, Extension, route, Session, type SessionOptions, type StartOptions } from "toolips";
import { serve } from "./serve.ts";

/** Gathers what a server would log. */
export class Journal extends Extension {
  errors: Error[] = [];
  warnings: string[] = [];

  onError(error) {
    this.errors.push(error);
  }

  onWarning(message) {
    this.warnings.push(message);
  }
}

/** Serves one live route at `/`. `build` gets the page and the request. */
export async function serveLive(
  build: (page: ReturnType<Session["page"]>, c: Connection) => unknown,
  options: SessionOptions = {},
  serverOptions: StartOptions = {},
) {
  const session = new Session(options);
  const journal = new Journal();
  const home = route("/", (c) => build(session.page(c), c));
  const server = await serve({ session, journal, home }, serverOptions);
  return { session, journal, server, url: `${server.url}/`, page: () => [...session.pages.values()].at(-1) };
}

/** Waits until a browser tab's socket is open. */
export function untilLive(tab) {
  return tab.waitForSelector('html[data-toolips="live"]', { state: "attached" });
}

/** A promise with its resolver, to hold a callback back until the test lets it go. */
export function gate() {
  let open: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
