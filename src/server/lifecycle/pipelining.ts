// Node runs all the requests that a client has pipelined at once. A read could then overtake a write
// (RFC 9112, section 9.3.2), and a few kilobytes of requests could pile up gigabytes of answers.
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";

/** How many requests of one connection may run before their turn. */
const MOST_EARLY = 4;
/** About what a waiting request holds in memory. */
const WEIGHT = 2048;

/** For a connection, its unanswered requests that run before their turn, and those that none may pass. */
const lines = new WeakMap<object, { early: number; blocking: number }>();

/** Lets a few pipelined reads run side by side, and makes any other request wait for the answers before it. */
export function inTurn(answer: RequestListener): RequestListener {
  return (request, response) => {
    const reads = request.method === "GET" || request.method === "HEAD";
    const isFirst = response.socket !== null;
    if (isFirst && reads) return answer(request, response);
    const line = lineOf(request);
    const isEarly = reads && line.blocking === 0 && line.early < MOST_EARLY;
    const kind = isEarly ? "early" : "blocking";
    line[kind]++;
    response.on("close", () => line[kind]--);
    if (isFirst || isEarly) answer(request, response);
    else afterEarlierAnswers(response, () => request.socket.destroyed || answer(request, response));
  };
}

function lineOf({ socket }: IncomingMessage): { early: number; blocking: number } {
  const line = lines.get(socket) ?? { early: 0, blocking: 0 };
  lines.set(socket, line);
  return line;
}

function afterEarlierAnswers(response: ServerResponse, then: () => unknown): void {
  // Node stops reading a connection for which much is pending. This is not documented, but nothing else is obeyed.
  const pending = response as { _onPendingData?(bytes: number): void };
  pending._onPendingData?.(WEIGHT);
  response.once("socket", () =>
    process.nextTick(() => {
      pending._onPendingData?.(-WEIGHT);
      then();
    }),
  );
}
