import { type Duplex, Transform } from "node:stream";
import { WebSocketServer } from "ws";
import { ignore } from "../../base/promises.ts";
import type { Problem, Status } from "../../browser/dev/status.ts";
import { escapeHtml } from "../../components/html/escape.ts";
import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import { type Connection, Extension, HttpError } from "../../server/index.ts";
import { scriptType } from "../../server/response/media-types.ts";
import { isAllowedOrigin } from "../../session/visitor.ts";
import { problemOf, showProblem } from "../problem.ts";
import { source } from "./client.generated.ts";

const SCRIPT_PATH = "/_toolips/dev.js";
const SOCKET_PATH = "/_toolips/dev";

/** Gives every HTML page a script that shows errors over it and follows reloads. */
export class DevTools extends Extension {
  readonly #run = crypto.randomUUID();
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: 1 });
  readonly #failures = new WeakMap<Connection, Problem>();
  /** Why a newer version of the app could not be loaded. */
  #standing: Problem | undefined;
  #printed = "";

  /** Shows a problem on every page until the next run. */
  show(problem: Problem): void {
    this.#standing = problem;
    this.#tellAll(problem);
  }

  /** Has the pages that use the files at these addresses take them again. */
  refresh(changed: string[]): void {
    const status: Status = { run: this.#run, changed };
    for (const socket of this.#sockets.clients) socket.send(JSON.stringify(status));
  }

  override onRequest(c: Connection): undefined {
    // The script could not be added to a compressed page.
    if (c.headers.accept?.includes("text/html")) delete c.headers["accept-encoding"];
    if (c.path !== SCRIPT_PATH) return;
    c.respond(source, {
      headers: { "content-type": scriptType, "cache-control": "no-store" },
    });
  }

  override onError(error: unknown, c: Connection | undefined): void {
    if (error instanceof HttpError && this.#standing) return;
    const problem = problemOf(error);
    if (c) this.#failures.set(c, problem);
    // A page that cannot be revived keeps trying, and would fill the terminal.
    const text = showProblem(problem);
    if (text !== this.#printed) console.error(text);
    this.#printed = text;
    this.#tellAll(problem);
  }

  override onResponse(c: Connection): void {
    // A file that the browser keeps is never asked for, and so never watched.
    if (c.route?.meta.mount) c.setHeader("cache-control", "no-cache");
    const isPage =
      `${c.getHeader("content-type")}`.startsWith("text/html") && c.status !== 206 && c.status !== 304;
    const isShown = /^(document|iframe)$/.test(`${c.headers["sec-fetch-dest"] ?? "document"}`);
    if (!isPage || !isShown || c.getHeader("content-encoding") !== undefined) return;
    const status: Status = { run: this.#run, problem: this.#failures.get(c) };
    const attributes = `${ASSET_ATTRIBUTE} data-status="${escapeHtml(JSON.stringify(status))}"`;
    // A later hook may yet set the policy.
    const tag = (): string =>
      c.reply.nonce.stamp(
        c.reply,
        c.reply.nonce.own(`<script src="${c.href(SCRIPT_PATH)}" ${attributes}></script>`),
      );
    c.transformBody(
      new Transform({ transform: (chunk, _, done) => done(null, chunk), flush: (done) => done(null, tag()) }),
    );
  }

  override onUpgrade(c: Connection, socket: Duplex, head: Buffer): boolean {
    if (c.path !== SOCKET_PATH) return false;
    if (!isAllowedOrigin(c, [])) throw new HttpError(403);
    this.#sockets.handleUpgrade(c.request, socket, head, (opened) => {
      opened.on("error", ignore).send(this.#status(this.#standing));
    });
    return true;
  }

  override onStop(): void {
    for (const socket of this.#sockets.clients) socket.terminate();
  }

  #status(problem: Problem | undefined): string {
    return JSON.stringify({ run: this.#run, problem } satisfies Status);
  }

  #tellAll(problem: Problem): void {
    for (const socket of this.#sockets.clients) socket.send(this.#status(problem));
  }
}
