import { STATUS_CODES } from "node:http";
import { describe, ToolipsError } from "../../base/error.ts";

/**
 * One thing that a schema found wrong. `field` is a dotted path, empty for the value as a whole.
 *
 * @example
 * const issue: FieldIssue = { field: "address.city", message: "is missing" };
 */
export interface FieldIssue {
  readonly field: string;
  readonly message: string;
}

/**
 * What an `HttpError` can carry beside its status and message.
 *
 * @example
 * new HttpError(429, "Too many tries.", { headers: { "retry-after": 60 } });
 */
export interface HttpErrorOptions extends ErrorOptions {
  /** A stable name for programs to test. Default: `HTTP_` and the status. */
  readonly code?: string;
  /** Headers of the answer, such as `Retry-After`. */
  readonly headers?: Readonly<Record<string, string | number>>;
  readonly issues?: readonly FieldIssue[];
}

/**
 * Ends a request with a status. The visitor sees the message; a 404 renders the `"404"` route.
 *
 * @example
 * route("/admin", () => { throw new HttpError(403, "Members only."); });
 */
export class HttpError extends ToolipsError {
  override name = "HttpError";
  readonly status: number;
  readonly headers: Readonly<Record<string, string | number>>;
  readonly issues: readonly FieldIssue[] | undefined;

  constructor(status: number, message?: string, options: HttpErrorOptions = {}) {
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new ToolipsError(
        "BAD_STATUS",
        `An HttpError takes a status from 400 to 599, not ${describe(status)}. For others use c.respond or c.redirect.`,
      );
    }
    super(options.code ?? `HTTP_${status}`, message ?? STATUS_CODES[status] ?? "Error", options);
    this.status = status;
    this.headers = options.headers ?? {};
    this.issues = options.issues;
  }
}
