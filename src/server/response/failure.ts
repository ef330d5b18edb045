import { ToolipsError } from "../../base/error.ts";
import type { Connection } from "../connection.ts";
import { lingerMs } from "../request/sender.ts";
import { notFoundPattern } from "../routing/pattern.ts";
import { sendErrorPage } from "./error-page.ts";
import { HttpError } from "./http-error.ts";

/** Turns an error into the answer, or breaks the answer off if it has begun. It never throws. */
export function fail(c: Connection, error: unknown): void {
  const { reply, server, request } = c;
  const expected = error instanceof HttpError;
  if (isDisconnection(c, error)) {
    if (!reply.answered) reply.raw.destroy();
    return;
  }
  if (!expected || error.status >= 500 || (reply.headersSent && !reply.failed)) server.report(error, c);
  if (reply.failed || reply.raw.writableEnded) return;
  if (reply.headersSent || reply.gone) {
    reply.failed = true;
    // Without its last chunk the client can tell that the answer is incomplete.
    if (!reply.complete) setImmediate(() => reply.raw.destroy());
    return;
  }
  if (!request.complete) {
    c.onEnd(() => setTimeout(() => request.complete || request.socket.destroy(), lingerMs).unref());
  }
  try {
    reply.reset();
    const shown = expected ? error : new HttpError(500);
    reply.status = shown.status;
    reply.setHeaders(shown.headers);
    const custom =
      shown.status === 404 && c.route?.pattern !== notFoundPattern && c.routes.get(notFoundPattern);
    if (custom) server.runRoute(c, custom);
    else {
      sendErrorPage(c, shown);
      reply.failed = true;
    }
  } catch (second) {
    if (expected) fail(c, second);
    else {
      server.report(second, c);
      reply.raw.destroy();
    }
  }
}

/** Whether the error only says that the client left, which is no fault of the app. */
function isDisconnection({ reply }: Connection, error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (error instanceof ToolipsError && error.code === "CLIENT_GONE") return reply.gone || reply.answered;
  const { code } = error as NodeJS.ErrnoException;
  return (
    reply.gone &&
    (error.name === "AbortError" || code === "ECONNRESET" || code === "ERR_STREAM_PREMATURE_CLOSE")
  );
}
