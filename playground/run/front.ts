import { Extension, HttpError, htmlDocument, LocalGuard, proxy, route, Server, script, style } from "toolips";

/** The page that holds a preview. It shares the sketch's origin, so it can see into the sketch's page. */
export const FRAME_PATH = "/_playground/frame";

/** A sketch that is down shows in the playground, and is no news for its terminal. */
class Quiet extends Extension {
  override onError(): void {}
  override onWarning(): void {}
}

const frameLook = style("html, body, iframe", {
  display: "block",
  width: "100%",
  height: "100%",
  margin: 0,
  border: 0,
  colorScheme: "light dark",
});

const down = route("/*", () => {
  throw new HttpError(503, "The sketch is not running.");
});

/** A preview's port. It stays the same while the process behind it changes, so open pages find the new one. */
export class Front {
  readonly #server: Server;
  readonly #headers: Record<string, string>;

  /** Only `parent` may frame it. `headers` are set on each request that it passes on. */
  constructor(parent: string, frameScript: string, headers: Record<string, string>) {
    const page = htmlDocument(
      { title: "Preview", head: frameLook },
      script({ text: frameScript, "data-parent": parent }),
    );
    const frame = route(`GET ${FRAME_PATH}`, (c) =>
      c.respond(page, { headers: { "content-security-policy": `frame-ancestors ${parent}` } }),
    );
    this.#server = new Server([new LocalGuard({ token: false }), new Quiet(), frame, down]);
    this.#headers = headers;
  }

  get port(): string {
    return new URL(this.#server.url).port;
  }

  async open(): Promise<void> {
    await this.#server.listen({ host: "127.0.0.1", port: 0 });
  }

  /** Passes requests to this address from now on, or with none, refuses them. */
  lead(url: string | undefined): void {
    this.#server.routes.add(url ? proxy("/*", url, { headers: this.#headers, idleTimeout: 0 }) : down);
  }

  close(): Promise<void> {
    return this.#server.stop({ deadline: 0 });
  }
}
