// Node runs all the requests that a client has pipelined at once. A read could then overtake a write
// (RFC 9112, section 9.3.2), and a few kilobytes of requests could pile up gigabytes of answers.
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";

/** How many requests of one connection may run before their turn. */
const MOST_EARLY = 4;
/** About what a waiting request holds in memory. */
const WEIGHT = 2048;

/** For a connection, its unanswered requests that run before their turn, and those that none may pass. */
const counts = new WeakMap<object, { early: number; blocking: number }>();

/** Lets a few pipelined reads run side by side, and makes any other request wait for the answers before it. */
export function inTurn(answer: RequestListener): RequestListener {
  return (request, response) => {
    const reads = request.method === "GET" || request.method === "HEAD";
    const isFirst = response.socket !== null;
    if (isFirst && reads) return answer(request, response);
    const count = countOf(request);
    const isEarly = reads && count.blocking === 0 && count.early < MOST_EARLY;
    const kind = isEarly ? "early" : "blocking";
    count[kind]++;
    response.on("close", () => count[kind]--);
    if (isFirst || isEarly) answer(request, response);
    else afterEarlierAnswers(response, () => request.socket.destroyed || answer(request, response));
  };
}

function countOf({ socket }: IncomingMessage): { early: number; blocking: number } {
  const count = counts.get(socket) ?? { early: 0, blocking: 0 };
  counts.set(socket, count);
  return count;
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
