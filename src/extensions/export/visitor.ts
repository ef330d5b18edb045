import { messageOf } from "../../base/error.ts";
import { type Connection, Extension, HttpError, type Rendering, type Server } from "../../server/index.ts";

export type Answer = Awaited<ReturnType<Server["getInside"]>["answer"]>;

export async function bytesOf({ body }: Answer): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of body ?? []) chunks.push(chunk);
  return Buffer.concat(chunks);
}

interface Visit {
  live: boolean;
  isMounted?: boolean;
  error?: unknown;
}

const LIVE =
  "it has server callbacks or is a live page, so it needs a server. Use onClient, or list it in `ignore`";

/** Fetches pages from inside the server, where it can see why one failed. It must be the first extension. */
export class Visitor extends Extension {
  override readonly serves = true;
  readonly #timeout: number;

  constructor(timeout: number) {
    super();
    this.#timeout = timeout;
  }

  override onRequest(c: Connection): undefined {
    if (visitOf(c)) c.reply.waitsForAll = true;
  }

  override onRender(c: Connection, { hasCallbacks }: Rendering): void {
    const visit = visitOf(c);
    if (visit && hasCallbacks) visit.live = true;
  }

  override onResponse(c: Connection): void {
    const visit = visitOf(c);
    if (visit) visit.isMounted = c.route?.meta.mount !== undefined;
  }

  override onError(error: unknown, c: Connection | undefined): void {
    const visit = c && visitOf(c);
    if (visit) visit.error ??= error;
    else console.error(error);
  }

  /** Hands the answer for `url` to `read`. It throws, in words, if the page cannot be part of a static site. */
  async visit<T>(
    server: Server,
    url: URL,
    read: (response: Answer, isMounted: boolean) => Promise<T>,
  ): Promise<T> {
    const visit: Visit = { live: false };
    const { answer, close } = server.getInside(url, { exportVisit: visit });
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      close();
    }, this.#timeout);
    try {
      const response = await answer;
      visit.live ||= response.headers.get("x-toolips-page") === "live";
      if (visit.live) throw new Error(LIVE);
      const result = await read(response, visit.isMounted === true);
      if (visit.live || visit.error !== undefined) throw visit.error;
      return result;
    } catch (error) {
      if (visit.live) throw new Error(LIVE);
      if (isLate) throw new Error(`it did not finish within ${this.#timeout} ms (timeout)`);
      const { error: cause } = visit;
      if (cause === undefined) throw error;
      throw new Error(
        `it ${cause instanceof HttpError ? `answers ${cause.status}` : "threw"}: ${messageOf(cause)}`,
        { cause },
      );
    } finally {
      clearTimeout(timer);
      close();
    }
  }
}

function visitOf(c: Connection): Visit | undefined {
  return c.locals.exportVisit as Visit | undefined;
}
