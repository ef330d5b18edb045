// Runs on each thread of a Jobs pool. It loads next to nothing of toolips, so a thread starts quickly.
import { createRequire } from "node:module";
import { defaultJsxTo, needsCompiler } from "../../base/compiled-apps.ts";

export interface Task {
  module: string;
  name: string;
  args: unknown[];
}

/** Failures travel as values, since a thrown error would lose its name and code on the way. */
export type Outcome =
  | { kind: "value"; value: unknown }
  | { kind: "uncloneable" }
  | { kind: "unknown"; names: string[] }
  | { kind: "threw" | "unloadable"; name: string; message: string; stack?: string; code?: string };

type Exports = Record<string, unknown>;
let loading: Promise<Exports> | undefined;

let components: Exports | undefined;

/** Few jobs use JSX, so what it needs is loaded on first use. */
function fromComponents(name: string): unknown {
  components ??= createRequire(import.meta.url)(
    `../../components/index${import.meta.url.slice(-3)}`,
  ) as Exports;
  return components[name];
}

async function load(module: string): Promise<Exports> {
  if (needsCompiler(module)) {
    defaultJsxTo({
      get createElement() {
        return fromComponents("createElement");
      },
      get Fragment() {
        return fromComponents("Fragment");
      },
    });
  }
  const namespace: Exports = await import(module);
  // A CommonJS module keeps its exports under `default`.
  const common = typeof namespace.default === "object" ? namespace.default : undefined;
  return Object.assign(Object.create(null), common, namespace);
}

function failure(kind: "threw" | "unloadable", thrown: unknown): Outcome {
  if (!(thrown instanceof Error)) return { kind, name: "Error", message: String(thrown) };
  const { name, message, stack, code } = thrown as Error & { code?: unknown };
  return { kind, name, message, stack, code: typeof code === "string" ? code : undefined };
}

/** Tried here, because a result that piscina fails to send ends the thread with no word of why. */
function canTravel(value: unknown): boolean {
  try {
    if (typeof value !== "string" && !ArrayBuffer.isView(value)) structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

export default async function perform({ module, name, args }: Task): Promise<Outcome> {
  let exports: Exports;
  try {
    loading ??= load(module);
    exports = await loading;
  } catch (error) {
    return failure("unloadable", error);
  }
  const job = exports[name];
  if (typeof job !== "function") {
    return {
      kind: "unknown",
      names: Object.keys(exports).filter((key) => typeof exports[key] === "function"),
    };
  }
  try {
    const value = await job(...args);
    return canTravel(value) ? { kind: "value", value } : { kind: "uncloneable" };
  } catch (error) {
    return failure("threw", error);
  }
}
