import { ignore } from "./promises.ts";

/** Whether this is Cloudflare's runtime, which has only part of Node. */
export const onWorkerd: boolean = globalThis.navigator?.userAgent === "Cloudflare-Workers";

/** Bun and Deno have HTTP classes of their own, so what relies on the inner workings of Node's is not for them. */
export const onBunOrDeno: boolean = "Bun" in globalThis || "Deno" in globalThis;

/** toolips uses `unref` and `refresh`. With a newer compatibility date, workerd makes this change by itself. */
export function useNodeTimers(): void {
  const timer: unknown = setTimeout(ignore);
  clearTimeout(timer as number);
  if (typeof timer !== "number") return;
  const timers = process.getBuiltinModule("node:timers");
  for (const name of ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] as const)
    Reflect.set(globalThis, name, timers[name]);
}
