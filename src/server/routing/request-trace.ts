import type { Connection } from "../connection.ts";
import { Trace, type Traced } from "../tracing.ts";

/**
 * A message on the channel `toolips:request`. By `asyncEnd`, the connection has its route and its status.
 *
 * @example
 * const onEnd = ({ connection }: RequestTrace) => console.log(connection.path, connection.status);
 */
export interface RequestTrace extends Traced {
  readonly connection: Connection;
}

export const requests: Trace<RequestTrace> = new Trace("toolips:request");
const open = new WeakMap<Connection, RequestTrace>();

/** Traces a request until its answer has ended. */
export function traceRequest(connection: Connection, answer: () => void): void {
  const message: RequestTrace = { connection };
  open.set(connection, message);
  requests.begin(message, answer);
  connection.onEnd(() => {
    open.delete(connection);
    requests.finish(message);
  });
}

export function traceFailure(connection: Connection, error: unknown): void {
  const message = open.get(connection);
  if (message) requests.fail(message, error);
}
