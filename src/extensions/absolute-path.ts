import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { badOption } from "../base/options.ts";

/** A path from the working folder, or a `file:` URL, as an absolute path. */
export function absolutePath(name: string, value: string | URL): string {
  const isPath = typeof value === "string" && value !== "" && !value.includes("\0");
  if ((isPath || value instanceof URL) && String(value).startsWith("file:")) {
    return resolve(fileURLToPath(value));
  }
  if (isPath) return resolve(value);
  throw badOption(name, value instanceof URL ? value.href : value, "a path or a file: URL");
}
