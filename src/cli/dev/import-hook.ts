// Runs on Node's loader thread, and reports each file that the app imports or tries to.
import type { ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";

export type Import = readonly [url: string, since: number];

let port: MessagePort;

export function initialize(data: { port: MessagePort }): void {
  port = data.port;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const since = Date.now();
  const report = (url: string): void => port.postMessage([url, since] satisfies Import);
  try {
    const resolved = await next(specifier, context);
    report(resolved.url);
    return resolved;
  } catch (error) {
    // Creating the missing file is a change too.
    if (specifier.startsWith(".")) {
      const { href } = new URL(specifier, context.parentURL);
      const stem = href.replace(/\.jsx?$/, "");
      for (const url of [href, `${stem}.ts`, `${stem}.tsx`]) report(url);
    }
    throw error;
  }
};
