// Runs on Node's loader thread, and reports each file that the app imports or tries to.
import type { ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";

let port: MessagePort;

export function initialize(data: { port: MessagePort }): void {
  port = data.port;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    const resolved = await next(specifier, context);
    port.postMessage(resolved.url);
    return resolved;
  } catch (error) {
    // Creating the missing file is a change too.
    if (specifier.startsWith(".")) {
      const { href } = new URL(specifier, context.parentURL);
      for (const url of [href, `${href.replace(/\.js$/, "")}.ts`]) port.postMessage(url);
    }
    throw error;
  }
};
