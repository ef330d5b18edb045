import { inspect } from "node:util";
import { codeOf } from "../base/error.ts";

/** What went wrong, in words, whatever was thrown. */
export function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message || (codeOf(error) ?? error.name);
  return typeof error === "string" ? error : inspect(error);
}
