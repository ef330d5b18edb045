import { ignore } from "./promises.ts";

/** Whether this is Cloudflare's runtime, which has only part of Node. Bun and Deno need no special care. */
export const onWorkerd: boolean = globalThis.navigator?.userAgent === "Cloudflare-Workers";

/** toolips uses `unref` and `refresh`. With a newer compatibility date, workerd makes this change by itself. */
export function useNodeTimers(): void {
  const timer: unknown = setTimeout(ignore);
  clearTimeout(timer as number);
  if (typeof timer !== "number") return;
  const timers = process.getBuiltinModule("node:timers");
  for (const name of ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] as const)
    Reflect.set(globalThis, name, timers[name]);
}
