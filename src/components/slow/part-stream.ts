import type { Component } from "../element/component.ts";
import { type Child, type Content, flatten } from "../element/servable.ts";
import { givesDocument } from "../render/document.ts";
import { expand, RenderContext, type Scope, type Stream } from "../render/expand.ts";
import { Output } from "../render/output.ts";
import type { Instance } from "../view/instance.ts";
import { Owner } from "../view/owner.ts";
import type { WorkHost } from "../view/work/work.ts";
import { type DeferredWork, deferFailure } from "./deferred-work.ts";
import { detachedHost } from "./detached-host.ts";
import { Slot } from "./slot.ts";

/** What a stream needs of its answer. */
export interface PartsAnswer {
  report(error: unknown): void;
  /** Runs a callback when the answer is over, complete or not. */
  onEnd(callback: () => void): void;
  /** There are parts to write. */
  sendParts(): void;
  /** The error for a part that has a server callback, in an answer that cannot have one. */
  refusal(): Error;
}

/** A deferred part that shows its fallback. */
export interface Part {
  readonly instance: Instance;
  readonly work: DeferredWork;
  readonly failed: ((error: unknown) => Child) | undefined;
  readonly select: Component | undefined;
}

/** Runs a part's view again, and gives its output. With none, the answer takes no more parts. */
export type Renew = (instance: Instance, context: RenderContext) => Content[] | undefined;

/** The deferred parts of an answer that is not a live page. Each follows the page's own HTML when it is ready. */
export class PartStream implements Stream {
  readonly #answer: PartsAnswer;
  /** All slots so far, those of boundaries too. */
  readonly #slots: Slot[] = [];
  #open: Map<Slot, Part> | undefined;
  #followed: Set<Slot> | undefined;
  readonly #ready: Slot[] = [];
  #host: WorkHost | undefined;

  constructor(answer: PartsAnswer) {
    this.#answer = answer;
  }

  get host(): WorkHost {
    this.#host ??= detachedHost((error) => this.#answer.report(error));
    return this.#host;
  }

  get count(): number {
    return this.#slots.length;
  }

  /** Whether any part has yet to be written. */
  get isOpen(): boolean {
    return this.#open !== undefined && this.#open.size > 0;
  }

  refusal(): Error {
    return this.#answer.refusal();
  }

  /** Gives a part's fallback its slot. */
  open(part: Part, fallback: Content[], from: number): Content[] {
    const { instance, failed, select } = part;
    const slot = this.#slot(from, failed, instance, undefined);
    const value = select?.get("value");
    if (value != null) slot.chosen = [value].flat().map(String);
    if (this.#open === undefined) this.#answer.onEnd(() => this.#drop(() => true));
    this.#open ??= new Map();
    this.#open.set(slot, part);
    return slot.around(fallback);
  }

  guard(
    from: number,
    content: Content[],
    failed: (error: unknown) => Child,
    context: RenderContext,
  ): Content[] {
    if (from === this.count) return content;
    const slot = this.#slot(from, failed, (context.owner as Owner).instance, context.scope);
    return givesDocument({ output: content, holdsDocument: false }) ? content : slot.around(content);
  }

  /** Some content has been written. Of the parts since the count `from`, it follows those with a place, and ends the rest. */
  follow(from: number): void {
    for (const slot of this.#slots.slice(from)) {
      const part = this.#open?.get(slot);
      if (part === undefined || this.#followed?.has(slot)) continue;
      this.#followed ??= new Set();
      this.#followed.add(slot);
      if (!slot.isPlaced) this.#drop((one) => one === slot);
      void part.work.done.then(() => {
        if (this.#open?.has(slot) && this.#ready.push(slot) === 1) this.#answer.sendParts();
      });
    }
  }

  /** The answer is a live page, which sees to its parts. */
  release(): void {
    this.#open = undefined;
    this.#slots.length = this.#ready.length = 0;
  }

  /** Writes the parts that are ready. */
  write(out: Output, renew: Renew = this.#runAgain): string {
    let html = "";
    for (const slot of this.#ready.splice(0)) {
      const instance = this.#open?.get(slot)?.instance;
      if (instance === undefined) continue;
      this.#open?.delete(slot);
      try {
        html += this.#fill(slot, out, () => renew(instance, this.#context()));
      } catch (error) {
        html += this.#fail(slot, out, error);
      }
    }
    return html;
  }

  readonly #runAgain: Renew = (instance, context) =>
    this.#checked(new Owner(instance, 0).run(context, undefined), context);

  #slot(
    from: number,
    failed: Part["failed"],
    instance: Instance | undefined,
    scope: Scope | undefined,
  ): Slot {
    const recover = (error: unknown): Content[] => {
      const context = Object.assign(this.#context(), { scope, owner: new Owner(instance, 0, "=failed") });
      return this.#checked(expand(flatten(failed?.(error)), context), context);
    };
    const slot = new Slot(this.count, failed && recover);
    for (const inner of this.#slots.slice(from)) inner.outer ??= slot;
    this.#slots.push(slot);
    return slot;
  }

  #context(): RenderContext {
    return Object.assign(new RenderContext(), { stream: this });
  }

  #checked(content: Content[], { hasCallbacks, hasLoads }: RenderContext): Content[] {
    if (hasCallbacks || hasLoads) throw this.refusal();
    return content;
  }

  #fill(slot: Slot, out: Output, make: () => Content[] | undefined): string {
    const from = this.count;
    // Nothing of a part that fails halfway may count as sent.
    const own = new Output();
    own.css = out.css && new Map(out.css);
    try {
      const content = make();
      if (content === undefined) return "";
      const html = slot.fill(content, own);
      out.absorb(own);
      this.#drop((inner) => inner === slot || inner.isInside(slot));
      for (const inner of this.#slots.slice(from)) {
        inner.outer ??= slot.outer;
        inner.chosen ??= slot.chosen;
      }
      this.follow(from);
      return html;
    } catch (error) {
      const made = this.#slots.slice(from);
      this.#drop((inner) => made.includes(inner));
      throw error;
    }
  }

  /** Shows the nearest `failed` that works, or else nothing. */
  #fail(slot: Slot, out: Output, first: unknown): string {
    let error = first;
    for (let one: Slot | undefined = slot; ; one = one.outer) {
      if (one && !one.recover) continue;
      this.#answer.report(deferFailure(error));
      if (one === undefined) return this.#fill(slot, out, () => []);
      const { recover } = one;
      try {
        return this.#fill(one.isPlaced ? one : slot, out, () => recover?.(error));
      } catch (next) {
        error = next;
      }
    }
  }

  #drop(picks: (slot: Slot) => boolean): void {
    for (const [slot, { instance }] of this.#open ?? []) {
      if (picks(slot) && this.#open?.delete(slot)) instance.end();
    }
  }
}
