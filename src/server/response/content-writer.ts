import { describe, ToolipsError } from "../../base/error.ts";
import { handled, isThenable } from "../../base/promises.ts";
import { payloadOf } from "../../components/element/servable.ts";
import { type Child, isServable } from "../../components/index.ts";
import { type MarkupWriter, PageWriter } from "../../components/render/page-writer.ts";
import { renders } from "../tracing.ts";
import { clientPath } from "./client-script.ts";
import { bytesType, htmlType, textType } from "./media-types.ts";
import type { Rendering } from "./rendering.ts";
import type { Reply } from "./reply.ts";

/** Gathers what a handler writes, decides whether it is text, bytes or markup, and sends it. */
export class ContentWriter {
  readonly #reply: Reply;
  #pending: (Child | Uint8Array)[] = [];
  #markup = false;
  #forced = false;
  #bytes = false;
  #streaming = false;
  #page: MarkupWriter | undefined;
  #drained: Promise<void> | undefined;

  constructor(reply: Reply) {
    this.#reply = reply;
  }

  get inUse(): boolean {
    return this.#markup || this.holdsOutput;
  }

  get holdsOutput(): boolean {
    return this.#streaming || this.#pending.length > 0;
  }

  get streaming(): boolean {
    return this.#streaming;
  }

  expectMarkup(): void {
    this.#becomeMarkup();
    this.#forced = true;
  }

  discard(): void {
    this.#pending = [];
    this.#markup = this.#forced = this.#bytes = false;
  }

  write(content: Iterable<unknown>): void {
    const reply = this.#reply;
    if (reply.failed || (this.#streaming && (reply.gone || reply.bodiless))) return;
    if (reply.answered) {
      // A timer that outlives its handler has no one to catch a throw.
      reply.c.server.report(alreadyAnswered(), reply.c);
      return;
    }
    this.add(content);
  }

  add(content: Iterable<unknown>, depth = 0): void {
    for (const item of content) {
      if (item === undefined || item === null || typeof item === "boolean") continue;
      if (typeof item === "string" || typeof item === "number" || typeof item === "bigint") {
        this.#pending.push(String(item));
      } else if (isServable(item)) {
        this.#becomeMarkup();
        this.#pending.push(item);
      } else if (item instanceof Uint8Array) {
        this.#bytes = true;
        this.#pending.push(item);
      } else if (typeof item === "object" && Symbol.iterator in item && depth < 512) {
        this.add(item as Iterable<unknown>, depth + 1);
      } else {
        throw new ToolipsError(
          "BAD_CONTENT",
          `An answer cannot hold ${describe(item)} among its content, only Servables, strings, numbers, bytes and lists of them. Await a promise first; to send JSON, return the value alone.`,
        );
      }
    }
  }

  flush(): Promise<void> {
    return this.#reply.answered ? handled(Promise.reject(clientGone())) : this.push();
  }

  /** `flush`, for code that has taken charge of the answer. */
  push(): Promise<void> {
    const reply = this.#reply;
    if (reply.gone) return handled(Promise.reject(clientGone()));
    const chunk = this.#takeChunk(false);
    if (!this.#streaming) {
      reply.defaultType(this.#type);
      reply.expose().flushHeaders();
      this.#streaming = true;
    }
    if (reply.bodiless) {
      // A HEAD request for an endless stream has to end somewhere.
      this.end();
      return handled(Promise.reject(clientGone()));
    }
    if (chunk.length === 0 || reply.raw.write(chunk)) return this.#drained ?? Promise.resolve();
    this.#drained ??= handled(this.#drain());
    return this.#drained;
  }

  end(): void {
    const reply = this.#reply;
    if (this.#streaming) {
      const chunk = this.#takeChunk(true);
      reply.answered = true;
      reply.raw.end(chunk);
      return;
    }
    const [only] = this.#pending;
    const payload = this.#pending.length === 1 && !this.#forced && isServable(only) && payloadOf(only);
    if (payload) reply.send(payload.type, payload.body);
    else reply.send(this.#type, this.#take(true));
  }

  get #type(): string {
    return this.#markup ? htmlType : this.#bytes ? bytesType : textType;
  }

  #becomeMarkup(): void {
    if (this.#streaming && !this.#markup) {
      throw new ToolipsError(
        "TYPE_FIXED",
        "Markup was written after a flush had fixed the answer as plain content. Call c.expectMarkup() before the first flush.",
      );
    }
    this.#markup = true;
  }

  /** A whole answer gets the addresses of its assets from `reply.send`. */
  #takeChunk(last: boolean): string | Uint8Array {
    const { c } = this.#reply;
    const chunk = this.#take(last);
    return typeof chunk === "string" ? c.server.assets.finish(c, chunk, this.#markup) : chunk;
  }

  #take(last: boolean): string | Uint8Array {
    const content = this.#pending;
    this.#pending = [];
    if (this.#markup) {
      if (!renders.isHeard) return this.#render(content as Child[], last);
      const trace = { route: this.#reply.c.route?.pattern, view: undefined };
      return renders.around(trace, () => this.#render(content as Child[], last));
    }
    if (!this.#bytes) return content.join("");
    const parts = content.map((part) =>
      typeof part === "string" ? Buffer.from(part) : (part as Uint8Array),
    );
    return parts.length === 1 ? (parts[0] as Uint8Array) : Buffer.concat(parts);
  }

  #render(content: readonly Child[], last: boolean): string {
    const { c } = this.#reply;
    if (this.#bytes) {
      throw new ToolipsError(
        "BAD_CONTENT",
        "An answer cannot mix bytes with markup. Decode the bytes to a string.",
      );
    }
    const first = this.#page === undefined;
    const { hooks } = c.server.extensions;
    if (this.#page === undefined) {
      const { basePath } = c.server;
      const plain = new PageWriter({ clientUrl: basePath + clientPath, basePath });
      this.#page = hooks.writerFor[0]?.writerFor?.(c, plain) ?? plain;
    }
    const writer = this.#page;
    const html = writer.write(content, last);
    const rendering: Rendering = { content, first, last, html, hasCallbacks: writer.hasCallbacks, writer };
    for (const extension of hooks.onRender) {
      const result: unknown = extension.onRender?.(c, rendering);
      if (isThenable(result)) result.then(undefined, (error) => c.server.report(error, c));
    }
    if (!rendering.hasCallbacks) return rendering.html;
    throw new ToolipsError(
      "NO_SESSION",
      `The route ${describe(c.route?.pattern ?? c.path)} has a server callback or a load, but the app has no Session to run it. Add: export const session = new Session();`,
    );
  }

  #drain(): Promise<void> {
    const reply = this.#reply;
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        reply.raw.off("drain", settle).off("close", settle);
        this.#drained = undefined;
        // A quick reader drains within the tick, and the writer's loop would starve other requests.
        if (reply.gone) reject(clientGone());
        else setImmediate(resolve);
      };
      reply.raw.on("drain", settle).on("close", settle);
    });
  }
}

export function alreadyAnswered(): ToolipsError {
  return new ToolipsError(
    "ALREADY_ANSWERED",
    "The request already has its answer. Answer once, and keep the handler waiting (await) for as long as it writes.",
  );
}

function clientGone(): ToolipsError {
  return new ToolipsError("CLIENT_GONE", "The client takes no more of this answer.");
}
