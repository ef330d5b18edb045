import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, ToolipsError } from "../../base/error.ts";
import { Asset, IslandProp } from "../../components/assets/handles.ts";
import { declare, declareBuilt } from "./sources.ts";
import type { Kind } from "./terms.ts";

/**
 * Browser code, as `island` gives it. Call it with the data for one element.
 *
 * @example
 * const Plot = (props: { chart: Island<number[]> }) => canvas({ island: props.chart([1, 2, 3]) });
 */
export type Island<Data = unknown> = (
  ...data: undefined extends Data ? [data?: Data] : [data: Data]
) => IslandProp;

/**
 * The address of a style sheet, script, image or font. Style sheets and scripts are bundled with what they import.
 * The file is served under a name made from its content, so browsers keep it for good.
 *
 * @example
 * const look = asset(new URL("./look.css", import.meta.url));
 * link({ rel: "stylesheet", href: look });
 */
export function asset(file: URL | string): Asset {
  return new Asset(standInOf("asset", file, asset) + (file instanceof URL ? file.hash : ""));
}

/**
 * Names a module that runs in the browser. Its default export is called once for each element that has the island.
 * A library can give `{ name, code }`, a module that it has bundled already, which is served as it is.
 *
 * @example
 * const chart = island<number[]>(new URL("./chart.ts", import.meta.url));
 * canvas({ island: chart([3, 1, 4]) });
 */
export function island<Data = unknown>(file: URL | string | { name: string; code: string }): Island<Data> {
  const { name, code } = Object(file);
  const standIn =
    typeof name === "string" && typeof code === "string"
      ? declareBuilt(name, code).standIn
      : standInOf("island", file as URL | string, island);
  return (data?: unknown) => new IslandProp(standIn, data);
}

function standInOf(kind: Kind, file: URL | string, called: (file: URL) => unknown): string {
  const isUrl = file instanceof URL || (typeof file === "string" && /^[a-z][a-z\d+.-]+:/i.test(file));
  const isPath = typeof file === "string" && !isUrl && file !== "" && !file.includes("\0");
  if (!isPath && !(isUrl && `${file}`.startsWith("file:"))) {
    throw new ToolipsError(
      "BAD_PATH",
      `${kind} takes a file, as in ${kind}(new URL("./name", import.meta.url)), but ${describe(isUrl ? `${file}` : file)} came.`,
    );
  }
  return declare(kind, isPath ? resolve(file) : fileURLToPath(file), () => callerOf(called)).standIn;
}

/** The file and line from which a function was called. */
function callerOf(called: (file: URL) => unknown): string {
  const trace = { stack: "" };
  Error.captureStackTrace(trace, called);
  const [, file = "", line] =
    /\n\s*at (?:async )?(?:[^\n(]* \()?(.+?)(?:\?.*)?:(\d+):\d+/.exec(trace.stack) ?? [];
  return line ? `${file.startsWith("file:") ? fileURLToPath(file) : file}:${line}` : "The program";
}
