import { describe, ToolipsError } from "../../base/error.ts";
import { limits } from "../../base/limits.ts";
import { isThenable } from "../../base/promises.ts";
import type { Component } from "./component.ts";
import { Settlement, slowChildren } from "./settlement.ts";

/**
 * The brand of a Servable. Give any object this method to make it one.
 *
 * @example
 * class Price { constructor(readonly cents: number) {} [SERVABLE]() { return span({ text: this.cents / 100 }); } }
 */
export const SERVABLE: unique symbol = Symbol.for("toolips.servable");
/** The method by which the built-in Servables write themselves. */
export const WRITE: unique symbol = Symbol.for("toolips.write");
/** The method by which a Servable that is not HTML gives its own bytes and media type. */
export const PAYLOAD: unique symbol = Symbol.for("toolips.payload");
/** The brand of a Component. */
export const COMPONENT: unique symbol = Symbol.for("toolips.component");
/** The method by which Markup gives its parts, parsed for a place. */
export const PARTS: unique symbol = Symbol.for("toolips.parts");

/**
 * Anything that renders: a Component, Markup, a Style, a File, or an object of your own.
 *
 * @example
 * const logo: Servable = { [SERVABLE]: () => img({ src: "/logo.png", alt: "" }) };
 */
export interface Servable {
  /** Gives what stands for this object on a page. */
  [SERVABLE](): Child;
}

/**
 * What may stand inside an element. `null`, `undefined` and booleans write nothing.
 *
 * @example
 * const parts: Child = ["Total: ", 3, false];
 */
export type Child = string | NonTextChild;

/** A Child that is not a string, which as a builder's first argument would be a name. */
export type NonTextChild =
  Servable | PromisedChild | number | bigint | boolean | null | undefined | (Iterable<Child> & object);

/**
 * A promise of a Child. It is known by `finally`, since with `then` the compiler would refuse `Promise<Child>` as
 * circular.
 *
 * @example
 * const greeting: PromisedChild = Promise.resolve(p({ text: "Hello" }));
 */
export interface PromisedChild {
  finally(onfinally?: (() => void) | null): PromiseLike<Child>;
}

/** A Child once lists are flattened and empty values are dropped. */
export type Content = string | Servable;

/** A whole answer with a media type of its own. */
export interface Payload {
  readonly type: string;
  readonly body: string | Uint8Array;
}

/**
 * Whether a value carries the Servable brand.
 *
 * @example
 * isServable(div()); // true
 */
export function isServable(value: unknown): value is Servable {
  return typeof value === "object" && value !== null && (value as Servable)[SERVABLE] !== undefined;
}

/** Whether a value is a Component, of this copy of toolips or another. */
export function isComponent(value: unknown): value is Component {
  return typeof value === "object" && value !== null && (value as Component)[COMPONENT] === true;
}

/** The bytes of a Servable that, served alone, is not HTML. */
export function payloadOf(servable: Servable): Payload | undefined {
  return (servable as { [PAYLOAD]?(): Payload | undefined })[PAYLOAD]?.();
}

/** Adds a Child to a list of Content, and refuses what is not a Child. */
export function flatten(child: unknown, into: Content[] = [], depth = 0): Content[] {
  if (typeof child === "string" || isServable(child)) into.push(child);
  else if (typeof child === "number" || typeof child === "bigint") into.push(`${child}`);
  else if (child == null || typeof child === "boolean") return into;
  else if (depth > limits.depth) {
    throw new ToolipsError("TOO_DEEP", `A list of children holds itself (a cycle), or passes limits.depth.`);
  } else if (Array.isArray(child)) {
    for (let index = 0; index < child.length; index++) flatten(child[index], into, depth + 1);
  } else if (typeof child === "object" && Symbol.iterator in child && !ArrayBuffer.isView(child)) {
    for (const item of child as Iterable<unknown>) flatten(item, into, depth + 1);
  } else if (isThenable(child)) into.push(promisedOf(child));
  else throw notAChild(child);
  return into;
}

/** A promise among the children. See `slow/waiting.ts`. */
export class Promised extends Settlement<Content[]> implements Servable {
  /** A promise of this one's content, changed. */
  map(change: (content: Content[]) => Content[]): Promised {
    this.claim();
    const settled = new Promise<void>((resolve) => (this.isSettled ? resolve() : this.listen(resolve)));
    return new Promised(settled, () => change(this.read()));
  }

  [SERVABLE](): Child {
    return this;
  }

  [WRITE](
    out: { stubFor(servable: Servable, within: number): string | undefined },
    _parent: unknown,
    within: number,
  ): string {
    const stub = out.stubFor(this, within);
    if (stub === undefined) throw promiseRefused("A promise");
    return stub;
  }
}

const promises = new WeakMap<object, Promised>();

/** A promise is listened to once, however many pages it is on. Another thenable, such as a query, may run each time. */
export function promisedOf(promise: PromiseLike<unknown>): Promised {
  const promised = promises.get(promise) ?? new Promised(promise, flatten);
  if (promise instanceof Promise) promises.set(promise, promised);
  return promised;
}

/** The error for slow content where nothing can wait for it. */
export function promiseRefused(what: "A promise" | "A deferred part"): ToolipsError {
  slowChildren.refused++;
  const why =
    what === "A promise"
      ? "A promise is among the children, but only a route, renderAsync and exportSite wait for one. Await it first, or in place of render use renderAsync. In a view or a modifier, wrap it in defer(promise, { fallback }); a view can also use self.load."
      : "A deferred part is among the children, but there is no page for its content to follow. In place of render use renderAsync; in a client callback, a broadcast or compress, await the promise first.";
  return new ToolipsError("BAD_CHILD", why);
}

/** Whether the values from an index on are Content already. */
export function areContent(values: readonly unknown[], from = 0): boolean {
  for (let index = from; index < values.length; index++) {
    const value = values[index];
    if (typeof value === "string") continue;
    if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
    // Not `isServable`, which V8 makes slow since every kind of object passes through it.
    if ((value as Servable)[SERVABLE] === undefined) return false;
  }
  return true;
}

/** A Child as a new list of Content. A slice is of the exact size, where a list that is pushed to grows in steps. */
export function listOf(child: unknown): Content[] {
  if (Array.isArray(child))
    return child.constructor === Array && areContent(child) ? child.slice() : flatten(child);
  return typeof child === "object" && (child as Servable | null)?.[SERVABLE] !== undefined
    ? [child as Servable]
    : flatten(child);
}

/** Throws past `limits.depth`, and tells a cycle from a tree that is merely deep. */
export function checkDepth(servable: Servable, out: { trail: unknown[] | undefined }, depth: number): void {
  out.trail ??= [];
  out.trail[depth] = servable;
  if (depth < limits.depth) return;
  const path = out.trail.slice(0, depth + 1).filter(Boolean);
  const repeated = path.find((one, index) => path.indexOf(one) !== index);
  if (repeated === undefined) {
    throw new ToolipsError("TOO_DEEP", `The nesting is deeper than limits.depth, which is ${limits.depth}.`);
  }
  const what = isComponent(repeated) ? repeated.label : "A Servable";
  throw new ToolipsError("CYCLE", `${what} holds itself, which is a cycle. Use .copy() to repeat a part.`);
}

function notAChild(value: unknown): ToolipsError {
  let advice = "Turn it into text first; props go before the children.";
  if (typeof value === "function") advice = "Call it, or attach it with .on(event, callback).";
  return new ToolipsError(
    "BAD_CHILD",
    `A child must be a Servable, a string, a number or a list of those, but ${describe(value)} came. ${advice}`,
  );
}
