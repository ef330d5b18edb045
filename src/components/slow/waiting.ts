// How a render waits for the promises among its children. An expansion that meets one leaves the views that follow
// for a second expansion, so that they run once and in order, and a page with no promise is walked only once.
import { ToolipsError } from "../../base/error.ts";
import { limits, longestTimer } from "../../base/limits.ts";
import {
  type Child,
  type Content,
  isServable,
  type Promised,
  promisedOf,
  SERVABLE,
  type Servable,
} from "../element/servable.ts";
import { slowChildren } from "../element/settlement.ts";
import {
  EXPAND,
  type Expandable,
  expand,
  keepingViews,
  type RenderContext,
  type Waiter,
} from "../render/expand.ts";

/** The place of a promise in one render. */
class Hole implements Expandable {
  content: Content[] = [];

  [SERVABLE](): Child {
    return this.content;
  }

  [EXPAND](context: RenderContext, depth: number): Content[] {
    return expand(this.content, context, depth + 1);
  }
}

/** The promises that one render waits for, all at once. */
export class Waiting implements Waiter {
  /** Whether it gave up at its limit. */
  isLate = false;
  /** How to stop listening to each that is open. */
  #open: Set<() => void> | undefined;
  #failure: { readonly error: unknown } | undefined;
  #finish: (() => void) | undefined;
  /** The lists in props that have been looked into, since each of a thousand rows may be given the same one. */
  #lists: Set<unknown> | undefined;

  get isPending(): boolean {
    return this.#open !== undefined && this.#open.size > 0;
  }

  /** Expands content as far as it can. If this is pending afterwards, `resume` does the rest. */
  begin(content: Content[], context: RenderContext): Content[] {
    context.waiter = this;
    try {
      return expand(content, context);
    } catch (error) {
      this.cancel(error);
      throw error;
    } finally {
      context.waiter = undefined;
    }
  }

  /** Resolves when all have, and rejects with the first that fails, or once `limit` is over. */
  settled(limit = limits.wait): Promise<void> {
    return new Promise((resolve, reject) => {
      const why = `A promise among the children did not settle within ${limit} ms (limits.wait).`;
      const late = (): void => {
        this.isLate = true;
        this.cancel(new ToolipsError("TIMEOUT", why));
      };
      const timer = setTimeout(late, Math.min(limit, longestTimer));
      this.#finish = () => {
        clearTimeout(timer);
        if (this.#failure) reject(this.#failure.error);
        else resolve();
      };
      if (!this.isPending) this.#finish();
    });
  }

  /** Gives up. */
  cancel(error: unknown): void {
    this.#failure ??= { error };
    for (const stop of this.#open ?? []) stop();
    this.#open = undefined;
    this.#finish?.();
  }

  take(promised: Promised, context: RenderContext, depth: number): Servable | Content[] {
    promised.claim();
    if (context.onlyLooks) {
      // Its error is thrown where it stands, which may be in a boundary.
      const look = (): unknown => promised.isRejected || expand(promised.read(), context, depth + 1);
      if (promised.isSettled) look();
      else this.#after(promised, look);
      return promised;
    }
    if (promised.isSettled) return expand(promised.read(), context, depth + 1);
    context.keepsViews = true;
    const hole = new Hole();
    this.#after(promised, () => {
      hole.content = expand(promised.read(), this.#context(false), depth + 1);
    });
    return hole;
  }

  lookInto(props: Readonly<Record<string, unknown>>, context: RenderContext, depth: number): void {
    if (slowChildren.open === 0) return;
    const found: Content[] = [];
    this.#lists ??= new Set();
    for (const name in props) {
      const value = props[name];
      if (name === "children" || !Array.isArray(value)) gather(value, name === "children", found, 0);
      else if (this.#lists.size < this.#lists.add(value).size) gatherListed(value, found);
    }
    if (found.length > 0) expand(found, context.onlyLooks ? context : this.#context(true), depth + 1);
    context.keepsViews ||= this.isPending;
  }

  #context(onlyLooks: boolean): RenderContext {
    return Object.assign(keepingViews(), { waiter: this, onlyLooks });
  }

  #after(promised: Promised, proceed: () => void): void {
    const stop = promised.listen(() => {
      this.#open?.delete(stop);
      try {
        proceed();
        if (!this.isPending) this.#finish?.();
      } catch (error) {
        this.cancel(error);
      }
    });
    this.#open ??= new Set();
    this.#open.add(stop);
  }
}

/** A prop may hold anything. A bare promise or a list counts as content only among the children. */
function gather(value: unknown, isChildren: boolean, found: Content[], depth: number): void {
  if (isServable(value)) found.push(value);
  else if (!isChildren || depth > limits.depth) return;
  else if (value instanceof Promise) found.push(promisedOf(value));
  else if (Array.isArray(value)) for (const item of value) gather(item, true, found, depth + 1);
}

/** Finds the Servables in a list and in its records, as in `tabs: [{ label, content }]`. It calls no getter. */
function gatherListed(list: readonly unknown[], found: Content[]): void {
  for (const item of list) {
    if (isServable(item)) found.push(item);
    else if (typeof item === "object" && item !== null && Object.getPrototypeOf(item) === Object.prototype) {
      for (const key in item) gather(Object.getOwnPropertyDescriptor(item, key)?.value, false, found, 0);
    }
  }
}

/** Finishes an expansion that had to wait. */
export function resume(content: Content[], context: RenderContext): Content[] {
  if (!context.keepsViews) return content;
  context.keepsViews = false;
  return expand(content, context);
}
