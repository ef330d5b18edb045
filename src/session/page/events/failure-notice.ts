import { ToolipsError } from "../../../base/error.ts";
import type { ErrorCode } from "../../../base/error-codes.ts";
import type { PatchOperation } from "../../protocol.ts";

const LIMITS = new Map<ErrorCode, string>([
  ["CALLBACK_TIMEOUT", "limits.callback"],
  ["MESSAGE_TOO_LARGE", "limits.message"],
  ["STATE_TOO_LARGE", "limits.state"],
]);

/** What the browser is told of a failed callback: the limit that it passed, if any, and never its message. */
export function failureNotice(error: unknown): PatchOperation {
  const code = error instanceof ToolipsError ? (error.code as ErrorCode) : "CALLBACK_FAILED";
  const limit = LIMITS.get(code) ?? (String(code).endsWith("_TOO_LARGE") ? "a limit" : undefined);
  return limit
    ? ["error", code, `A callback passed ${limit}.`]
    : ["error", "CALLBACK_FAILED", "A callback failed on the server."];
}
