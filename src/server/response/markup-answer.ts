import { describe, messageOf, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { isThenable } from "../../base/promises.ts";
import { type Child, flatten } from "../../components/element/servable.ts";
import { outermostScope } from "../../components/render/expand.ts";
import { type MarkupWriter, type PageAnswer, PageWriter } from "../../components/render/page-writer.ts";
import { Settler } from "../../components/slow/settler.ts";
import { renders } from "../tracing.ts";
import { clientPath, partsPath } from "./client-script.ts";
import { fail } from "./failure.ts";
import { HttpError } from "./http-error.ts";
import type { Rendering } from "./rendering.ts";
import type { Reply } from "./reply.ts";

/** The markup of one answer: it waits for each chunk's promises, runs the hooks, and has deferred parts follow. */
export class MarkupAnswer implements PageAnswer {
  /** Whether the handler's last chunk has been rendered. */
  hasLastChunk = false;
  readonly #reply: Reply;
  readonly #attempt: number;
  readonly #sendParts: (html: string) => void;
  readonly #writer: MarkupWriter;
  #chunks = 0;
  /** Whether a view that was settled apart from the writer works only on a live page. */
  #needsPage = false;

  constructor(reply: Reply, sendParts: (html: string) => void) {
    const { c } = reply;
    this.#reply = reply;
    this.#attempt = reply.attempt;
    this.#sendParts = sendParts;
    const plain = new PageWriter(this);
    this.#writer = c.server.extensions.hooks.writerFor[0]?.writerFor?.(c, plain) ?? plain;
  }

  get basePath(): string {
    return this.#reply.c.server.basePath;
  }

  get clientUrl(): string {
    return this.basePath + clientPath;
  }

  get partsUrl(): string {
    return this.basePath + partsPath;
  }

  get isComplete(): boolean {
    return this.hasLastChunk && !this.#writer.awaitsParts;
  }

  /** Renders a chunk and sends it. It gives a promise only if it must wait. */
  render(content: readonly Child[], last: boolean, send: (html: string) => void): Promise<void> | undefined {
    if (this.#reply.waitsForAll) return this.#renderSettled(content, last, send);
    const waiting = this.#traced(() => this.#writer.take(content) ?? this.#write(content, last));
    if (typeof waiting === "string") return void send(waiting);
    this.onEnd(() => waiting.cancel(clientGone()));
    return waiting.settled(Math.min(limits.wait, this.#reply.c.server.limits.answer)).then(
      () => send(this.#writeLater(content, last)),
      (error) => {
        throw waiting.isLate ? new HttpError(503, messageOf(error), { code: "TIMED_OUT" }) : error;
      },
    );
  }

  ownScript(html: string): string {
    return this.#reply.nonce.own(html);
  }

  report(error: unknown): void {
    const { c } = this.#reply;
    c.server.report(error, c);
  }

  onEnd(callback: () => void): void {
    this.#reply.c.onEnd(callback);
  }

  sendParts(): void {
    // The parts that are ready together go in one chunk.
    setImmediate(() => {
      if (this.isOver || !this.#writer.awaitsParts) return;
      try {
        this.#sendParts(this.#traced(() => this.#afterHooks([], this.#writer.writeParts(this.hasLastChunk))));
      } catch (error) {
        fail(this.#reply.c, error);
      }
    });
  }

  refusal(): ToolipsError {
    const { c } = this.#reply;
    const route = `The route ${describe(c.route?.pattern ?? c.path)}`;
    if (c.server.extensions.hooks.writerFor.length > 0) {
      const why = `${route} flushed before its page was live. Call session.page(c) before the first c.flush().`;
      return new ToolipsError("PAGE_TOO_LATE", why);
    }
    return new ToolipsError(
      "NO_SESSION",
      `${route} has a server callback or a load, but the app has no Session to run it. Add: export const session = new Session();`,
    );
  }

  get isOver(): boolean {
    const reply = this.#reply;
    return reply.gone || reply.failed || reply.raw.writableEnded || reply.attempt !== this.#attempt;
  }

  async #renderSettled(
    content: readonly Child[],
    last: boolean,
    send: (html: string) => void,
  ): Promise<void> {
    const settler = new Settler((error) => this.report(error));
    let isSettled = false;
    this.onEnd(() => isSettled || settler.cancel(clientGone()));
    const path = this.#chunks > 0 ? `+${this.#chunks}` : "";
    this.#writer.take(await settler.settle(flatten(content), outermostScope(this.basePath), path));
    isSettled = true;
    this.#needsPage ||= settler.needsPage && !(this.#writer instanceof PageWriter);
    send(this.#writeLater(content, last));
  }

  #writeLater(content: readonly Child[], last: boolean): string {
    if (this.isOver) throw clientGone();
    return this.#traced(() => this.#write(content, last));
  }

  #traced<T>(work: () => T): T {
    return renders.isHeard
      ? renders.around({ route: this.#reply.c.route?.pattern, view: undefined }, work)
      : work();
  }

  #write(content: readonly Child[], last: boolean): string {
    const { c, headersSent } = this.#reply;
    const html = this.#writer.write(last);
    this.hasLastChunk = last;
    // nginx would otherwise hold the page back until its buffer is full.
    if (this.#writer.awaitsParts && !headersSent && !c.getHeader("x-accel-buffering"))
      c.setHeader("x-accel-buffering", "no");
    return this.#afterHooks(content, html);
  }

  #afterHooks(content: readonly Child[], html: string): string {
    const { c } = this.#reply;
    const writer = this.#writer;
    const hasCallbacks = writer.hasCallbacks || this.#needsPage;
    const rendering: Rendering = {
      content,
      first: this.#chunks++ === 0,
      last: this.isComplete,
      html,
      hasCallbacks,
      writer,
    };
    for (const extension of c.server.extensions.hooks.onRender) {
      const result: unknown = extension.onRender?.(c, rendering);
      if (isThenable(result)) result.then(undefined, (error) => this.report(error));
    }
    if (rendering.hasCallbacks) throw this.refusal();
    if (this.isComplete) writer.release();
    return rendering.html;
  }
}

export function clientGone(): ToolipsError {
  return new ToolipsError("CLIENT_GONE", "The client takes no more of this answer.");
}
