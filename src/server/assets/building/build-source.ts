// Turns a declared file into the files that the browser gets.
import { readFile } from "node:fs/promises";
import { basename, extname } from "node:path";
import { codeOf, messageOf, ToolipsError } from "../../../base/error.ts";
import type { Built, Source } from "../terms.ts";
import { type BuildSettings, Products, SCRIPT } from "./products.ts";

export async function buildSource(source: Source, settings: BuildSettings): Promise<Built> {
  const { kind, path, place } = source;
  settings.onInput(path);
  const content = await readFile(path).catch((cause) => {
    const reasons: Record<string, string> = { ENOENT: "does not exist", EISDIR: "is a folder, not a file" };
    const reason = reasons[codeOf(cause) ?? ""] ?? `cannot be read (${messageOf(cause)})`;
    throw new ToolipsError("ASSET_MISSING", `${place}: The ${kind} ${path} ${reason}.`);
  });
  if (kind === "island" && !SCRIPT.test(path)) {
    const message = `${place}: An island is a JavaScript or TypeScript module, but ${basename(path)} came. For any other file, use asset.`;
    throw new ToolipsError("ASSET_BROKEN", message);
  }
  const products = new Products();
  const isCode = SCRIPT.test(path) || extname(path).toLowerCase() === ".css";
  const name = isCode
    ? await (await import("./bundle.ts")).bundle(source, settings, products)
    : products.add(path, content);
  return { name, files: products.files };
}
