import { describe, ToolipsError } from "../base/error.ts";
import { badOption } from "../base/options.ts";
import type { App } from "../server/lifecycle/app.ts";
import { Server } from "../server/server.ts";
import { loadHappyDom } from "./dom/frame.ts";
import { Network } from "./network.ts";
import { Tab } from "./tab.ts";

/**
 * The options of `visit`.
 *
 * @example
 * await using tab = await visit(app, "/admin", { cookies: { login: "ada" } });
 */
export interface VisitOptions {
  /** Cookies that the visitor already has. */
  readonly cookies?: Readonly<Record<string, string>>;
  /** Headers for each of the visitor's requests, such as `user-agent`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** With `false`, the page's own scripts are skipped, such as a chart's. It stays live. Default: `true`. */
  readonly scripts?: boolean;
  /** How long an action or `until` may wait, in milliseconds. Default: 4,000. */
  readonly timeout?: number;
}

/**
 * Opens a page as a new visitor, with the real client in happy-dom. An app gets a server of its own, which
 * stops when the tab closes; a Server is shared and left running. No port is opened.
 *
 * @example
 * await using tab = await visit(app, "/");
 * await tab.click("more");
 * expect(tab.text("count")).toBe("1");
 */
export async function visit(app: App | Server, path = "/", options: VisitOptions = {}): Promise<Tab> {
  const { cookies = {}, headers = {}, scripts = true, timeout = 4000, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw new ToolipsError(
      "BAD_OPTION",
      `visit takes cookies, headers, scripts and timeout, but ${describe(unknown)} came. Give a server's options to new Server(app, options), and visit that.`,
    );
  }
  if (typeof scripts !== "boolean") throw badOption("The scripts of visit", scripts, "true or false");
  // Loading takes seconds on a busy machine, which must not count towards `timeout`.
  await loadHappyDom();
  const loaded = await app;
  const server = loaded instanceof Server ? loaded : new Server(loaded);
  await server.ready();
  return Tab.open(new Network(server, server !== loaded, cookies, headers), path, { scripts, timeout });
}
