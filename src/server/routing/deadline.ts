import type { IncomingMessage, ServerResponse } from "node:http";
import type { Connection } from "../connection.ts";
import { fail } from "../response/failure.ts";
import { HttpError } from "../response/http-error.ts";

/** The methods of Node's response that throw or raise an error once an answer has gone. */
const writers = ["setHeader", "setHeaders", "appendHeader", "removeHeader", "writeHead", "write", "end"];

/** Whether the client still waits for this server to begin its answer. */
export function isUnanswered({ reply }: Connection): boolean {
  return !(reply.headersSent || reply.passed || reply.gone || (reply.upgraded && reply.answered));
}

/** Answers with 503 if nothing has begun within `limits.answer`. The wait for a body is the client's time. */
export function startDeadline(c: Connection): NodeJS.Timeout {
  const { request, reply } = c;
  const { answer } = c.server.limits;
  let received: number | undefined;
  const timer = setTimeout(() => {
    if (!isUnanswered(c)) return;
    const { bytesRead } = request.socket;
    if (!request.complete && (isAwaited(request) || (request.readableDidRead && bytesRead !== received))) {
      if (received === undefined) request.once("end", () => timer.refresh());
      received = bytesRead;
      timer.refresh();
      return;
    }
    const takenOver = reply.answered;
    fail(
      c,
      new HttpError(503, `No answer began within ${answer} ms (limits.answer).`, { code: "TIMED_OUT" }),
    );
    if (takenOver) mute(reply.raw);
  }, answer);
  return timer.unref();
}

function isAwaited(request: IncomingMessage): boolean {
  return (
    request.readableFlowing === true ||
    (request.listenerCount("readable") > 0 && request.readableLength === 0)
  );
}

/** Code that holds the response may still come to write, from a place where a throw would end the process. */
function mute(response: ServerResponse): void {
  for (const name of writers) Object.assign(response, { [name]: () => response });
}
