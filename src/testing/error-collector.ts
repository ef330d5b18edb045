import { hasCode, ToolipsError } from "../base/error.ts";
import type { Connection } from "../server/connection.ts";
import { Extension } from "../server/extension.ts";
import type { Server } from "../server/server.ts";

/** The local of a tab's request, which gathers the errors of its route. */
export const FAILURES = Symbol("toolips.testing.failures");

/** Hears a server's errors, of which a browser is told next to nothing, so that a test can be given them. */
export class ErrorCollector extends Extension {
  readonly #server: Server;
  #failedCallbacks: ToolipsError[] = [];

  constructor(server: Server) {
    super();
    this.#server = server;
  }

  static of(server: Server): ErrorCollector {
    const collector = server.extensions.get(ErrorCollector) ?? new ErrorCollector(server);
    void server.extensions.add(collector);
    return collector;
  }

  override onError(error: unknown, c: Connection | undefined): void {
    const failures = (c?.locals as { [FAILURES]?: unknown[] } | undefined)?.[FAILURES];
    // A page whose deferred part fails has its answer all the same, as it would if it were live.
    if (failures && !hasCode(error, "DEFER_FAILED")) failures.push(error);
    else if (error instanceof ToolipsError && error.code === "CALLBACK_FAILED") {
      this.#failedCallbacks = [...this.#failedCallbacks.slice(-99), error];
    } else if (this.#server.extensions.hooks.onError.length === 1) console.error("toolips:", error);
  }

  /** The error behind a failure that a tab has just been told of. */
  claim(): ToolipsError | undefined {
    return this.#failedCallbacks.pop();
  }
}
