// A deferred part is a view whose output is first its fallback and then its content. So on a live page it needs
// nothing of its own to be patched in, and elsewhere a PartStream or a Settler runs it again.
import { describe, ToolipsError } from "../../base/error.ts";
import { isThenable } from "../../base/promises.ts";
import { Component } from "../element/component.ts";
import { isProps } from "../element/props.ts";
import {
  type Child,
  type Content,
  flatten,
  isServable,
  type PromisedChild,
  promiseRefused,
  SERVABLE,
  type Servable,
} from "../element/servable.ts";
import { slowChildren } from "../element/settlement.ts";
import { AROUND, EXPAND, type Expandable, expand, type RenderContext } from "../render/expand.ts";
import { surroundingsOf } from "../view/identity.ts";
import type { Definition, Extras, Instance } from "../view/instance.ts";
import { ownerOf } from "../view/owner.ts";
import { BOUNDARY, boundary } from "../view/scope.ts";
import { ViewCall } from "../view/view.ts";
import { DeferredWork, type Source } from "./deferred-work.ts";
import type { PartStream } from "./part-stream.ts";

/**
 * What a deferred part shows when it has no content.
 *
 * @example
 * const options: DeferOptions = { fallback: p({ text: "Loading…" }), failed: () => p({ text: "No luck." }) };
 */
export interface DeferOptions {
  /** Shows until the content is ready. Default: nothing. */
  fallback?: Child;
  /** Shows if the work rejects, throws or passes `limits.wait`. Default: the nearest boundary's, or nothing. */
  failed?: Child | ((error: unknown) => Child);
}

const FALLBACK = 1;

/** One call of `defer`, as its view's output. */
class Deferred implements Expandable {
  readonly #source: Source;
  readonly #fallback: Content[];
  readonly #failed: ((error: unknown) => Child) | undefined;
  #isMet = false;

  constructor(source: Source, fallback: Content[], failed: ((error: unknown) => Child) | undefined) {
    this.#source = source;
    this.#fallback = fallback;
    this.#failed = failed;
    slowChildren.open++;
  }

  [SERVABLE](): Child {
    throw promiseRefused("A deferred part");
  }

  [EXPAND](context: RenderContext, depth: number): Servable | Content[] {
    if (context.onlyLooks) return expand(this.#fallback, context, depth + 1);
    const instance = ownerOf(context).instance as Instance;
    const stream = context.stream as PartStream | undefined;
    const ownHost = instance.workHost();
    const host = ownHost ?? stream?.host;
    if (host === undefined) throw promiseRefused("A deferred part");
    const { select, isInert } = surroundingsOf(context, 0, depth, "");
    if (isInert && !host.settles) {
      const why =
        "A deferred part cannot stand inside <template> or <noscript>. Give the promise without defer.";
      throw new ToolipsError("BAD_NESTING", why);
    }
    if (!this.#isMet) slowChildren.open--;
    this.#isMet = true;

    const { signal } = instance;
    const extras = instance.extras as Extras;
    extras.deferred ??= new DeferredWork(host, signal);
    const work = extras.deferred;
    const failed = this.#failed;
    const escapes = failed === undefined && (host.settles || instance.provided(BOUNDARY) !== undefined);
    // The boundary's owner runs again to catch the error, and brings new work that must not hide it.
    const outcome =
      escapes && work.failure
        ? work.failure
        : work.outcomeOf(this.#source, instance.isFree ? this : undefined);
    context.holes[depth] = outcome ? 0 : FALLBACK;
    if (outcome === undefined) {
      const from = stream?.count ?? 0;
      const fallback = expand(this.#fallback, context, depth + 1);
      return stream?.open({ instance, work, failed, select }, fallback, from) ?? fallback;
    }
    if ("error" in outcome) {
      // A page logs what reaches a boundary, and an async render rejects with what reaches none.
      if (!escapes || (host.settles && instance.provided(BOUNDARY))) work.log(outcome.error);
      if (escapes) throw outcome.error;
      return expand(flatten(failed?.(outcome.error)), context, depth + 1);
    }
    if (failed === undefined) return expand(outcome.content, context, depth + 1);
    // A live page logs what a boundary contains, and so does a stream for the parts that fail later.
    let logs = ownHost?.settles !== false;
    const contain = (error: unknown): Child => {
      if (logs) work.log(error);
      return failed(error);
    };
    const content = expand([boundary({ failed: contain }, outcome.content)], context, depth + 1);
    logs = false;
    return content;
  }

  /** A view in the fallback hands no state on to one in the content. */
  [AROUND](hole: number): Component[] {
    return hole === FALLBACK ? [new Component("div", { key: "\0fallback" })] : [];
  }
}

const DEFER: Definition = { name: "defer", render: ({ deferred }) => deferred };

/**
 * Lets the rest of the page go first. The content follows when it is ready: in the same response, or on a live page
 * as a patch. A function is called when the part is rendered, with a signal that fires if nobody waits for it any more.
 *
 * @example
 * defer(async (signal) => ordersTable(await findOrders(signal)), { fallback: p({ text: "Loading…" }) });
 */
export function defer(
  content: PromisedChild | Servable | ((signal: AbortSignal) => Child),
  options: DeferOptions = {},
): Servable {
  if (typeof content !== "function" && !isThenable(content) && !isServable(content)) {
    throw new ToolipsError(
      "BAD_ARGUMENT",
      `defer takes a promise or a function, but ${describe(content)} came.`,
    );
  }
  // This comes first, so that a rejection is handled even if the options are refused.
  const source = typeof content === "function" ? content : flatten(content);
  const { fallback, failed, ...others } = isProps(options) ? (options as DeferOptions) : ({} as DeferOptions);
  const [unknown] = isProps(options) ? Object.keys(others) : [options];
  if (unknown !== undefined) {
    const why = `defer takes the options { fallback, failed }, but ${describe(unknown)} came.`;
    throw new ToolipsError("BAD_ARGUMENT", why);
  }
  const shown = typeof failed === "function" ? [] : flatten(failed);
  const show = typeof failed === "function" || failed === undefined ? failed : (): Child => shown;
  return new ViewCall(DEFER, { deferred: new Deferred(source, flatten(fallback), show) });
}
