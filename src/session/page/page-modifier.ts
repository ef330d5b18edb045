import { describe, ToolipsError } from "../../base/error.ts";
import { Component } from "../../components/element/component.ts";
import type { Markup } from "../../components/element/markup.ts";
import { isProps } from "../../components/element/props.ts";
import { type Child, type Content, flatten, isServable } from "../../components/element/servable.ts";
import { checkedCallback } from "../../components/events/binding.ts";
import { safeUrl } from "../../components/html/url.ts";
import { nameOf, type Target } from "../../components/modifier/arguments.ts";
import { classesIn } from "../../components/modifier/classes.ts";
import type {
  Callback,
  ComponentModifier,
  ElementView,
  PageEvent,
} from "../../components/modifier/component-modifier.ts";
import { IS_LATE, ignoreLateCalls } from "../../components/modifier/late-calls.ts";
import { Modifier } from "../../components/modifier/modifier.ts";
import type { Operation } from "../../components/modifier/operations.ts";
import { expand, keepingViews, type RenderContext } from "../../components/render/expand.ts";
import type { Flash } from "../../server/cookies/flash.ts";
import { below } from "../../server/request/target.ts";
import { MirroredElement, NO_ELEMENT } from "../document/element-view.ts";
import type { PageDocument } from "../document/page-document.ts";
import { renewing } from "../document/renewal.ts";
import {
  diffChildren,
  diffElement,
  insertContent,
  type SoleElement,
  soleElement,
} from "../mirror/content.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import type { ArgChanges } from "../protocol.ts";
import { CANCEL_UPLOADS, type PatchOperation } from "../protocol.ts";
import type { CallbackTask } from "../task-queue.ts";
import type { Transaction } from "../transaction.ts";
import type { EventUpload } from "../uploads/spool.ts";
import { pageEvent } from "./events/event.ts";
import type { Page } from "./page.ts";
import type { PageCore } from "./page-core.ts";

declare module "../../components/modifier/component-modifier.ts" {
  interface ComponentModifier {
    /** The page that this modifier changes. */
    readonly page: Page;
    /**
     * Fires if the callback passes `limits.callback`, or if its page is left or ends while it runs.
     *
     * @example
     * const response = await fetch(url, { signal: cm.signal });
     */
    readonly signal: AbortSignal;
    /**
     * Leaves a message for the next page that this visitor sees.
     *
     * @example
     * cm.flash("Saved.", "success").navigate("/");
     */
    flash(text: string, kind?: Flash["kind"]): this;
    /** Stops the page's uploads, under way or waiting. Their callbacks never run. */
    cancelUploads(): this;
    /**
     * Changes arguments in the address, with no request and no new entry in the history, so that a reload,
     * Back or a copied link finds them in `c.args`. `null` and `undefined` remove one.
     *
     * @example
     * cm.setArgs({ search: cm.event.value || null, page: 1 });
     */
    setArgs(args: Readonly<Record<string, string | number | boolean | null | undefined>>): this;
  }
}

function argChanges(args: Readonly<Record<string, unknown>>): ArgChanges {
  const refuse = (value: unknown): never => {
    const why = `setArgs takes an object of strings, numbers, booleans and nulls, but ${describe(value)} came.`;
    throw new ToolipsError("BAD_ARGUMENT", why);
  };
  return Object.entries(isProps(args) ? args : refuse(args)).map(([name, value]) => {
    if (value == null) return [name, null];
    return [name, /^(string|number|boolean)$/.test(typeof value) ? `${value}` : refuse(value)];
  });
}

/** What a modifier needs of the callback's turn. */
export interface Turn {
  readonly task: CallbackTask;
  readonly transaction: Transaction;
  readonly signal: AbortSignal;
  /** The files that came with the event. */
  readonly files: EventUpload[] | undefined;
  /** Makes the changes so far stand, and sends them. */
  flush(): void;
  reportLate(): void;
}

/** The `cm` of one callback. Each call changes the page's mirror at once and records what the browser needs. */
export class PageModifier extends Modifier implements ComponentModifier {
  readonly page: Page;
  readonly #core: PageCore;
  readonly #turn: Turn;
  #event: PageEvent | undefined;

  constructor(core: PageCore, turn: Turn) {
    super();
    this.page = core.page;
    this.#core = core;
    this.#turn = turn;
  }

  get event(): PageEvent {
    const { task, files } = this.#turn;
    const id = (): string => `${this.page.id}:${task.event?.number ?? crypto.randomUUID()}`;
    this.#event ??= pageEvent(id(), task.type, task.event?.data ?? {}, [...(files ?? [])]);
    return this.#event;
  }

  get signal(): AbortSignal {
    return this.#turn.signal;
  }

  [IS_LATE](): boolean {
    if (this.#turn.transaction.open) return false;
    this.#turn.reportLate();
    return true;
  }

  get(target: Target): ElementView {
    if (this[IS_LATE]()) return NO_ELEMENT;
    return new MirroredElement(this.#mirror.get(nameOf(target)), this.#document.overlay);
  }

  has(target: Target): boolean {
    if (this[IS_LATE]()) return false;
    const name = nameOf(target);
    return this.#mirror.names.has(name) && !this.#document.overlay?.get(name)?.gone;
  }

  update(component: Component | Markup): this;
  update(target: Target, content: Child): this;
  update(target: Target | Markup, ...given: Child[]): this {
    const context = keepingViews();
    if (given.length === 0) {
      const root = isServable(target) ? soleElement(expand([target], context), context) : undefined;
      if (root)
        return this.#diff(this.#mirror.get(root.name ?? nameOf(new Component(root.tag))), root, context);
      throw new ToolipsError(
        "BAD_TARGET",
        `update takes one named element, but ${describe(target)} came. For other content, write update(name, content).`,
      );
    }
    const name = nameOf(target as Target);
    const node = this.#mirror.get(name);
    const content = expand(flatten(given), context);
    const only = soleElement(content, context);
    return this.#diff(node, only?.name === name ? only : content, context);
  }

  override toggleClass(target: Target, name: string, on?: boolean): this {
    if (on !== undefined) return super.toggleClass(target, name, on);
    // The mirror and the browser may differ here, so the choice is made once, by what the user sees.
    const present = classesIn(this.get(target).get("class") ?? null);
    for (const each of classesIn(name)) super.toggleClass(target, each, !present.includes(each));
    return this;
  }

  flush(): this {
    this.#turn.flush();
    return this;
  }

  after(milliseconds: number, callback: Callback): this {
    this.#transaction.onRollback(this.page.after(milliseconds, callback).stop);
    return this;
  }

  every(milliseconds: number, callback: Callback): this {
    this.#transaction.onRollback(this.page.every(milliseconds, callback).stop);
    return this;
  }

  next(target: Target, callback: Callback): this {
    checkedCallback(callback);
    this.#document.await(nameOf(target), callback);
    return this;
  }

  navigate(url: string | URL, options: { replace?: boolean } = {}): this {
    return this.#add([["navigate", this.#placed(url), options.replace === true]]);
  }

  flash(text: string, kind?: Flash["kind"]): this {
    return this.#add([["cookie", this.page.connection.flashCookie(text, kind)]]);
  }

  setArgs(args: Readonly<Record<string, unknown>>): this {
    this.#document.setArgs(argChanges(args));
    return this;
  }

  override redirect(url: string | URL): this {
    return super.redirect(this.#placed(url));
  }

  cancelUploads(): this {
    this.emit(CANCEL_UPLOADS);
    this.#transaction.onCommit(() => this.#core.uploads.cancel());
    return this;
  }

  protected record(operation: Operation): this {
    this.#document.apply(operation);
    return this;
  }

  protected place(name: string, index: number | null, content: Content[]): this {
    const node = this.#mirror.get(name);
    const context = keepingViews();
    const expanded = expand(content, context);
    if (index === null) return this.#diff(node, expanded, context);
    if (!context.keptViews) return this.#add(insertContent(this.#mirror, node, index, expanded));
    this.#core.openViews(this.#turn.task.event).insert(node, index, expanded);
    return this;
  }

  /** Makes an element's children equal to a list, or the element itself equal to another. */
  #diff(node: MirrorNode, next: Content[] | SoleElement, { keptViews }: RenderContext): this {
    if (keptViews) {
      this.#core.openViews(this.#turn.task.event).update(node, next);
      return this;
    }
    const mirror = this.#mirror;
    this.#document.rerender(node, this.#turn.task.event, (always, fields) =>
      Array.isArray(next)
        ? diffChildren(mirror, node, next, always, fields)
        : renewing(node, () => diffElement(mirror, node, next, always, fields)),
    );
    return this;
  }

  /** As in `c.redirect`, a path from the root gets `basePath` if it lacks it. */
  #placed(url: string | URL): string {
    const safe = safeUrl(`${url}`);
    const base = this.#core.basePath;
    const lacksBase = /^\/(?![/\\])/.test(safe) && !below(base, safe.replace(/[?#].*/s, ""));
    return lacksBase ? base + safe : safe;
  }

  #add(operations: PatchOperation[]): this {
    this.#transaction.record(operations);
    return this;
  }

  get #mirror(): Mirror {
    return this.#document.mirror;
  }

  get #document(): PageDocument {
    this.#catchUp();
    return this.#core.document;
  }

  get #transaction(): Transaction {
    this.#catchUp();
    return this.#turn.transaction;
  }

  /** The views whose state the callback has changed go before its next call. */
  #catchUp(): void {
    this.#core.views?.settle();
  }
}

ignoreLateCalls(PageModifier, ["get", "has"]);
