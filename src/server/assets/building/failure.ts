// Says why a bundle failed, by file and line.
import { isBuiltin } from "node:module";
import { basename, dirname, resolve } from "node:path";
import type { BuildFailure } from "esbuild";
import { messageOf, ToolipsError } from "../../../base/error.ts";
import type { Source } from "../terms.ts";
import type { BuildSettings } from "./products.ts";

const KEEP_ON_SERVER = "Keep that code on the server, and pass its result as an island's data.";

function adviceFor(text: string, wanted: string | undefined): string {
  if (wanted !== undefined && (wanted.startsWith("node:") || isBuiltin(wanted)))
    return `"${wanted}" is part of Node, and this file runs in the browser. ${KEEP_ON_SERVER}`;
  if (text.startsWith('No matching export in "server-only:'))
    return `toolips runs on the server, and this file in the browser, so it can import only types from it. ${KEEP_ON_SERVER}`;
  if (wanted === undefined) return text;
  if (wanted.startsWith(".")) return `${text}: there is no such file.`;
  const name = /^(@[^/]*\/)?[^/]*/.exec(wanted)?.[0];
  return `${text}. If it is a package, install it: npm install ${name}`;
}

export function failureOf(
  error: unknown,
  { kind, path, place }: Source,
  { onInput }: BuildSettings,
): ToolipsError {
  const { errors = [{ text: messageOf(error), location: null }] } = error as Partial<BuildFailure>;
  const lines = errors.map(({ text, location }) => {
    const file = location && resolve(dirname(path), location.file);
    const wanted = /^Could not resolve "(.*)"$/.exec(text)?.[1];
    // Making the missing file is a change too.
    if (file && wanted !== undefined) {
      const stem = resolve(dirname(file), wanted.replace(/\.jsx?$|[?#].*/, ""));
      for (const ending of ["", ".ts", ".tsx", ".js", ".jsx", ".css"]) onInput(stem + ending);
    }
    return `${file ? `${file}:${location.line}` : place}: ${adviceFor(text, wanted)}`;
  });
  const whose = `It is needed for the ${kind} ${basename(path)}, at ${place}.`;
  return new ToolipsError("ASSET_BROKEN", [...lines.slice(0, 5), whose].join("\n"));
}
