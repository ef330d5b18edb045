import { limits as componentLimits, longestTimer } from "../base/limits.ts";
import { badOption, refuseUnknown } from "../base/options.ts";

/**
 * A server's limits: sizes in bytes, times in milliseconds.
 *
 * @example
 * new Server(app, { limits: { body: 4 * 1024 * 1024, stall: 10_000 } });
 */
export interface ServerLimits {
  /** A buffered request body, and all text fields of a multipart form. Default 1 MiB. */
  readonly body: number;
  /** One uploaded file. Default 100 MiB. */
  readonly upload: number;
  /** The number of files in one form. Default 100. */
  readonly files: number;
  /** A whole multipart body. Default 1 GiB, or `upload` plus `body` if that is more. */
  readonly multipart: number;
  /**
   * The wait for a request's headers, a silence within its body, or a pause in reading its answer. It is also how
   * long a worker may be frozen. Default 30 s.
   */
  readonly stall: number;
  /** The arrival of a whole request. Default 30 min. */
  readonly request: number;
  /** The wait for a handler, or the stream that it gave, to begin the answer. Default 5 min. */
  readonly answer: number;
  /** How long an idle connection is kept. Set it above the time for which a load balancer reuses one. Default 72 s. */
  readonly keepAlive: number;
  /** How long `stop()` waits for requests, callbacks and tasks. Default 10 s. */
  readonly stop: number;
}

const MiB = 1024 * 1024;
const defaults: ServerLimits = {
  body: MiB,
  upload: 100 * MiB,
  files: 100,
  multipart: 1024 * MiB,
  stall: 30_000,
  request: 1_800_000,
  answer: 300_000,
  // Longer than the 60 s for which common proxies reuse a connection.
  keepAlive: 72_000,
  stop: 10_000,
};
const times = ["stall", "request", "answer", "keepAlive", "stop"];

export function applyLimits(given: Partial<ServerLimits & typeof componentLimits> = {}): ServerLimits {
  refuseUnknown(given, [...Object.keys(defaults), ...Object.keys(componentLimits)], "limits.");
  const own: Record<string, number> = {};
  const shared: Record<string, number> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const least = name === "stop" || !times.includes(name) ? 0 : 1;
    if (!(Number.isInteger(value) || value === Number.POSITIVE_INFINITY) || value < least) {
      throw badOption(`limits.${name}`, value, `a whole number from ${least} up, or Infinity`);
    }
    (name in defaults ? own : shared)[name] = times.includes(name) ? Math.min(value, longestTimer) : value;
  }
  Object.assign(componentLimits, shared);
  // Raising the limit of one upload should not run into the default for the whole body.
  own.multipart ??= Math.max(defaults.multipart, (own.upload ?? 0) + (own.body ?? defaults.body));
  return Object.freeze({ ...defaults, ...own });
}
