import { ToolipsError } from "./error.ts";

/** Where a callback ran. None of it is text from a visitor, and none of it is secret. */
export interface CallbackPlace {
  /** The route's pattern. */
  readonly route: string;
  /** As `page.id`. */
  readonly page: string;
  /** As `page.visitor`. */
  readonly visitor: string;
  /** The event's name, such as `click`, or what else began the callback, such as `timer`. */
  readonly event: string;
}

/**
 * What is logged when a callback fails. Its code is `CALLBACK_FAILED`, and its `cause` is what was thrown.
 *
 * @example
 * if (error instanceof CallbackError) console.log(error.page, error.visitor, error.event);
 */
export class CallbackError extends ToolipsError implements CallbackPlace {
  readonly route: string;
  readonly page: string;
  readonly visitor: string;
  readonly event: string;

  /** @internal */
  constructor(message: string, place: CallbackPlace, cause: unknown) {
    super("CALLBACK_FAILED", message, { cause });
    this.route = place.route;
    this.page = place.page;
    this.visitor = place.visitor;
    this.event = place.event;
  }
}
