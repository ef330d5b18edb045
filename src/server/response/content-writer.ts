import { describe, ToolipsError } from "../../base/error.ts";
import { handled, ignore, isThenable } from "../../base/promises.ts";
import { payloadOf, promisedOf } from "../../components/element/servable.ts";
import { type Child, isServable } from "../../components/index.ts";
import { fail } from "./failure.ts";
import { clientGone, MarkupAnswer } from "./markup-answer.ts";
import { bytesType, htmlType, textType } from "./media-types.ts";
import type { Reply } from "./reply.ts";

/** Gathers what a handler writes, decides whether it is text, bytes or markup, and sends it. */
export class ContentWriter {
  readonly #reply: Reply;
  #pending: (Child | Uint8Array)[] = [];
  #markup = false;
  #forced = false;
  #bytes = false;
  #streaming = false;
  #page: MarkupAnswer | undefined;
  /** Settles when the chunks that wait for promises have been sent. */
  #held: Promise<void> | undefined;
  /** Settles when the chunks that wait for the build of their assets have been sent. */
  #unbuilt: Promise<void> | undefined;
  #drained: Promise<void> | undefined;

  constructor(reply: Reply) {
    this.#reply = reply;
  }

  get inUse(): boolean {
    return this.#markup || this.holdsOutput;
  }

  get holdsOutput(): boolean {
    return this.#pending.length > 0 || this.#hasChunks;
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
      } else if (isThenable(item)) {
        this.add([promisedOf(item)]);
      } else {
        throw new ToolipsError(
          "BAD_CONTENT",
          `An answer cannot hold ${describe(item)} among its content, only Servables, strings, numbers, bytes, promises and lists of them. To send JSON, return the value alone.`,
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
    if (!this.#markup) return this.#send(this.#takePlain());
    let sent = Promise.resolve();
    const held = this.#render(false, (html) => {
      const waiting = this.#whenBuilt(html, () => {
        sent = this.#send(html);
      });
      if (waiting) sent = handled(waiting.then(() => sent));
    });
    return held ? handled(held.then(() => sent)) : sent;
  }

  end(): void {
    const reply = this.#reply;
    const [only] = this.#pending;
    const isAlone = this.#pending.length === 1 && !this.#forced && !this.#hasChunks;
    const payload = isAlone && isServable(only) && payloadOf(only);
    if (payload) reply.send(payload.type, payload.body);
    else if (!this.#markup) this.#finish(this.#takePlain());
    else {
      const held = this.#render(true, (html) => this.#sendMarkup(html));
      if (held === undefined) return;
      reply.answered = true;
      const { attempt } = reply;
      held.catch((error) => attempt === reply.attempt && fail(reply.c, error));
    }
  }

  /** A chunk with the answer's nonce on toolips' own scripts and styles. The `onResponse` hooks must have run. */
  stamped(chunk: string | Uint8Array): string | Uint8Array {
    return this.#markup && typeof chunk === "string" ? this.#reply.nonce.stamp(this.#reply, chunk) : chunk;
  }

  #send(written: string | Uint8Array): Promise<void> {
    const reply = this.#reply;
    const chunk = this.#withAssets(written);
    if (!this.#streaming) {
      reply.defaultType(this.#type);
      reply.expose().flushHeaders();
      this.#streaming = true;
    }
    if (reply.bodiless) {
      // A HEAD request for an endless stream has to end somewhere.
      this.#finish("");
      return handled(Promise.reject(clientGone()));
    }
    if (chunk.length === 0 || reply.raw.write(this.stamped(chunk))) return this.#drained ?? Promise.resolve();
    this.#drained ??= handled(this.#drain());
    return this.#drained;
  }

  #finish(chunk: string | Uint8Array): void {
    const reply = this.#reply;
    if (this.#streaming) reply.raw.end(this.stamped(this.#withAssets(chunk)));
    else reply.send(this.#type, chunk);
    reply.answered = true;
  }

  /** Sends the handler's last chunk or a deferred part, and ends the answer if no more is to come. */
  #sendMarkup(html: string): void {
    const page = this.#page as MarkupAnswer;
    const reply = this.#reply;
    const { attempt } = reply;
    const { isComplete } = page;
    const send = (): void => (isComplete ? this.#finish(html) : void this.#send(html));
    // `reply.send` waits for the assets of a whole answer.
    if (isComplete && !this.#streaming && !this.#unbuilt) send();
    else this.#whenBuilt(html, send)?.catch((error) => attempt === reply.attempt && fail(reply.c, error));
    reply.answered ||= page.hasLastChunk;
  }

  /**
   * Calls `send` once the files that a chunk links to are built, and after the chunks before it. Until then they have
   * only addresses that another process may not know. It gives a promise only if it must wait.
   */
  #whenBuilt(html: string, send: () => void): Promise<void> | undefined {
    const pending = this.#reply.c.server.assets.mentionsIn(html)?.pending;
    if (!pending && !this.#unbuilt) return void send();
    const sent = Promise.all([this.#unbuilt, pending]).then(() => {
      if (this.#page?.isOver) throw clientGone();
      send();
      if (this.#unbuilt === sent) this.#unbuilt = undefined;
    });
    this.#unbuilt = sent;
    return sent;
  }

  /** Whether any chunk has been sent, or waits to be. */
  get #hasChunks(): boolean {
    return this.#streaming || this.#held !== undefined || this.#unbuilt !== undefined;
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
  #withAssets(chunk: string | Uint8Array): string | Uint8Array {
    const { c } = this.#reply;
    return typeof chunk === "string" ? c.server.assets.finish(c, chunk, this.#markup) : chunk;
  }

  #takePlain(): string | Uint8Array {
    const content = this.#pending;
    this.#pending = [];
    if (!this.#bytes) return content.join("");
    const parts = content.map((part) =>
      typeof part === "string" ? Buffer.from(part) : (part as Uint8Array),
    );
    return parts.length === 1 ? (parts[0] as Uint8Array) : Buffer.concat(parts);
  }

  /** Renders and sends what is written, after the chunks before it. It gives a promise only if it must wait. */
  #render(last: boolean, send: (html: string) => void): Promise<void> | undefined {
    const content = this.#pending as Child[];
    this.#pending = [];
    if (this.#bytes) {
      throw new ToolipsError(
        "BAD_CONTENT",
        "An answer cannot mix bytes with markup. Decode the bytes to a string.",
      );
    }
    // An arrow function here would keep `content` alive with the answer: see `MarkupWriter.release`.
    this.#page ??= new MarkupAnswer(this.#reply, this.#sendMarkup.bind(this));
    const page = this.#page;
    const before = this.#held ?? this.#reply.c.server.assets.pending;
    const held = before
      ? before.then(() => page.render(content, last, send))
      : page.render(content, last, send);
    if (held === undefined) return undefined;
    this.#held = held;
    held.then(() => {
      if (this.#held === held) this.#held = undefined;
    }, ignore);
    return held;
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
