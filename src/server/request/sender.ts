// How a client with a body to send learns of an early answer: before it begins, or while it is sending.
import type { IncomingMessage, ServerResponse } from "node:http";

/** How long a refused sender may go on sending. Cutting it off at once could lose the refusal. */
export const lingerMs = 2000;

/** Sends `100 Continue` only once the body is read or the request is accepted, so a refused body is never sent. */
export function continueOnDemand(request: IncomingMessage, response: ServerResponse): void {
  const { _read } = request;
  const writeHead = response.writeHead as (...args: unknown[]) => ServerResponse;
  let invited = false;
  const invite = (): void => {
    if (!invited && !response.headersSent) response.writeContinue();
    invited = true;
  };
  request._read = (size) => {
    invite();
    _read.call(request, size);
  };
  response.writeHead = (status: number, ...rest: unknown[]) => {
    if (status < 300) invite();
    return writeHead.call(response, status, ...rest);
  };
}

/**
 * Node closes a connection as soon as its last answer is written. With a body still arriving, that is a reset,
 * which can wipe out the answer. So this ends only the sending half at first (RFC 9112, section 9.6).
 */
export function closeInStages(request: IncomingMessage): void {
  const { socket, headers } = request;
  if (headers["content-length"] === undefined && headers["transfer-encoding"] === undefined) return;
  const close = Object.getPrototypeOf(socket).destroySoon?.bind(socket);
  if (!close) return;
  // An idle connection must not keep its last request alive.
  request.once("end", () => {
    if (socket.destroySoon === inStages) socket.destroySoon = close;
  });
  const inStages = (): void => {
    if (request.complete) close();
    else {
      const timer = setTimeout(close, lingerMs).unref();
      socket.end().once("close", () => clearTimeout(timer));
      request.once("end", close).resume();
    }
  };
  socket.destroySoon = inStages;
}
