import { badOption } from "../../base/options.ts";

/**
 * One upstream server's address, or several that share the load.
 *
 * @example
 * const upstreams: Upstreams = ["http://127.0.0.1:3001", "http://127.0.0.1:3002"];
 */
export type Upstreams = string | URL | readonly (string | URL)[];

/** How long an upstream that could not be reached is tried last. */
const REST_MS = 5000;
/** An app may compute its upstreams for each request, so what is remembered of them needs a bound. */
const MOST_POOLS = 1000;

/** Takes turns among upstreams, and remembers which of them were down. */
export class UpstreamPool {
  static readonly #shared = new Map<string, UpstreamPool>();
  readonly #urls: URL[];
  readonly #downUntil = new Map<URL, number>();
  #turn = 0;

  constructor(upstreams: Upstreams) {
    const list: readonly unknown[] = Array.isArray(upstreams) ? upstreams : [upstreams];
    if (list.length === 0) throw badOption("The upstreams of proxy", upstreams, "at least one URL");
    this.#urls = list.map(parseUpstream);
  }

  /** The same pool for the same upstreams, so that single requests take turns too. */
  static shared(upstreams: Upstreams): UpstreamPool {
    const pools = UpstreamPool.#shared;
    const key = [upstreams].flat().join("\n");
    const pool = pools.get(key) ?? new UpstreamPool(upstreams);
    if (pools.size >= MOST_POOLS) pools.clear();
    pools.set(key, pool);
    return pool;
  }

  /** Every upstream, in the order in which the next request should try them. */
  next(): URL[] {
    const now = Date.now();
    const resting = this.#urls.filter((url) => (this.#downUntil.get(url) ?? 0) > now);
    const up = this.#urls.filter((url) => !resting.includes(url));
    const first = this.#turn++ % (up.length || 1);
    return [...up.slice(first), ...up.slice(0, first), ...resting];
  }

  /** Returns whether that is news. */
  markDown(url: URL): boolean {
    const wasUp = (this.#downUntil.get(url) ?? 0) <= Date.now();
    this.#downUntil.set(url, Date.now() + REST_MS);
    return wasUp;
  }
}

function parseUpstream(value: unknown): URL {
  const url = URL.canParse(String(value)) ? new URL(String(value).replace(/^ws/i, "http")) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw badOption("An upstream of proxy", value, 'an http or https URL, such as "http://127.0.0.1:3000"');
  }
  if (url.search || url.hash || url.username || url.password) {
    const allowed = "an origin with an optional path (use `rewrite` for a query, `headers` for credentials)";
    throw badOption("An upstream of proxy", `${url.origin}${url.pathname} with more`, allowed);
  }
  return url;
}
