// The tracing channels of `node:diagnostics_channel`. While nobody listens, each costs one check.
import { type TracingChannel, tracingChannel } from "node:diagnostics_channel";

/** What every message on toolips' channels has. */
export interface Traced {
  /** Set before `error` is published. */
  error?: unknown;
}

/** One channel. Whether its work is synchronous or not, that begins with `start` and is over at `asyncEnd`. */
export class Trace<Message extends Traced> {
  readonly #channel: TracingChannel<unknown, Message>;

  constructor(name: string) {
    this.#channel = tracingChannel(name);
  }

  get isHeard(): boolean {
    const { start, end, error, asyncStart, asyncEnd } = this.#channel;
    return (
      start.hasSubscribers ||
      asyncEnd.hasSubscribers ||
      error.hasSubscribers ||
      end.hasSubscribers ||
      asyncStart.hasSubscribers
    );
  }

  /** Runs the first part of the work, in the stores that are bound to `start`. */
  begin<T>(message: Message, work: () => T): T {
    return this.#channel.traceSync(work, message) as T;
  }

  fail(message: Message, error: unknown): void {
    message.error = error;
    this.#channel.error.publish(message);
  }

  finish(message: Message): void {
    this.#channel.asyncStart.publish(message);
    this.#channel.asyncEnd.publish(message);
  }

  /** Traces work that is over when it returns. */
  around<T>(message: Message, work: () => T): T {
    try {
      return this.begin(message, work);
    } finally {
      this.finish(message);
    }
  }
}

/**
 * A message on the channel `toolips:render`: an answer's HTML is written, or a view runs again.
 *
 * @example
 * const onStart = (trace: RenderTrace) => console.log(trace.view ?? trace.route);
 */
export interface RenderTrace extends Traced {
  /** The route's pattern. */
  readonly route: string | undefined;
  /** The view's name, if it is a view that runs again. */
  readonly view: string | undefined;
}

export const renders: Trace<RenderTrace> = new Trace("toolips:render");
