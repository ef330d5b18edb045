import type { Component } from "../../components/element/component.ts";
import { type Binding, encodeBindings, withBindings } from "../../components/events/binding.ts";
import { BINDINGS_ATTRIBUTE } from "../../components/html/facts.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";
import type { Operation } from "../../components/modifier/operations.ts";
import { withArgs, withHash } from "../address.ts";
import { Mirror, type MirrorOwner } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import type { ArgChanges, PatchOperation, Report } from "../protocol.ts";
import type { BrowserEvent } from "../socket/messages.ts";
import { Awaiting } from "./awaiting.ts";
import { applyOperation } from "./operations.ts";
import { Overlay } from "./overlay.ts";
import { impose, refusedField, reopen } from "./overrule.ts";
import { type ListenerChange, RootListeners } from "./root-listeners.ts";

/**
 * What the server knows of the document in a browser: the mirror, the overlay and the address. What the
 * server changes joins the owner's transaction. What the browser reports is a fact, and is never undone.
 */
export class PageDocument {
  /** Whether, as of the last event, another script has moved some of the server's elements. */
  hasMoved = false;
  readonly #owner: MirrorOwner;
  #href: string;
  #mirror: Mirror | undefined;
  #overlay: Overlay | undefined;
  /** Bindings made before the page was rendered. */
  #early: readonly Binding[] | undefined;
  /** It is there once a view has listened on the root. */
  #listeners: RootListeners | undefined;
  #awaiting: Awaiting | undefined;

  constructor(owner: MirrorOwner, href: string) {
    this.#owner = owner;
    this.#href = href;
  }

  get href(): string {
    return this.#href;
  }

  get rendered(): boolean {
    return this.#mirror !== undefined;
  }

  /** It is there once the page is rendered, and so in every turn. */
  get mirror(): Mirror {
    return this.#mirror as Mirror;
  }

  /** It is there once the browser has reported something. */
  get overlay(): Overlay | undefined {
    return this.#overlay;
  }

  /** Makes the mirror of the rendered page. Its root gets the bindings made so far, whose CSS the caller writes. */
  open(html: ConstructorParameters<typeof Mirror>[0]): Mirror {
    this.#mirror = new Mirror(html, this.#owner);
    if (this.#early) this.#bindRoot([[undefined, this.#early]]);
    this.#early = undefined;
    return this.#mirror;
  }

  /** The operations that make any document equal to this one. */
  whole(): PatchOperation[] {
    return [
      ["css", this.mirror.css],
      ["sync", this.mirror.root.html],
    ];
  }

  /** Takes the browser's report. Past `room` characters in all, an element counts as too large. */
  take(report: Report, room: number, behind: boolean): void {
    if (report.length === 0) return;
    this.#overlay ??= new Overlay(this.mirror);
    this.#overlay.take(report, room, behind);
  }

  /** Takes the fragment that the browser's address has. */
  setHash(hash: string): void {
    this.#href = withHash(this.#href, hash);
  }

  /** Applies an operation whose targets are names. Throws, with nothing changed, if it cannot apply. */
  apply(operation: Operation): void {
    const [name, target] = operation;
    if (name === "remove" && target === this.#awaiting?.departed && !this.mirror.names.has(target)) return;
    // Only the overlay can hold that a modal or a popover is open, or how a player plays.
    if (name === "showModal" || name === "showPopover" || name === "playback")
      this.#overlay ??= new Overlay(this.mirror);
    const operations = applyOperation(this.mirror, operation, this.#overlay);
    this.#owner.transaction.record(operations);
    this.#overlay?.follow(operations);
  }

  /**
   * Renders an element or its content again, with all that must happen around a diff. `diff` changes the mirror,
   * adds the fields that it writes to `fields`, and gives the operations: with `always`, even for no difference.
   * `event` is the one that the turn answers.
   */
  rerender(
    node: MirrorNode,
    event: BrowserEvent | undefined,
    diff: (always: boolean, fields: Component[]) => PatchOperation[],
  ): void {
    const { mirror, overlay } = this;
    const { transaction } = this.#owner;
    const { name } = node;
    const reported = overlay?.namesWithin(node) ?? [];
    const fields: Component[] = [];
    overlay?.settle(reported);
    if (this.hasMoved) transaction.record([["restore", mirror.addressOf(node)]]);
    // If a client callback replaced the content, the browser must put it back even where nothing differs.
    const operations = diff(overlay?.get(name)?.text !== undefined, fields);
    transaction.record(operations);
    overlay?.follow(operations);
    if (name !== undefined) overlay?.dropContent(name);
    overlay?.prune();
    // With another tag, it is another node.
    const isPlaced = name === undefined || mirror.names.isShared(name);
    transaction.record(reopen(mirror, overlay, isPlaced ? node : (mirror.names.find(name) ?? node)));
    const refused = event && refusedField(mirror, event, node, fields);
    if (refused) this.impose(refused);
  }

  /**
   * As `rerender`, where views give `host` other children. `old` are the elements that are rendered again, and once
   * `diff` has run, `made` has the new ones. Those that a skipped view keeps are left as the user has them.
   */
  rerenderParts(
    host: MirrorNode,
    old: readonly MirrorNode[],
    made: readonly MirrorNode[],
    event: BrowserEvent | undefined,
    diff: (fields: Component[]) => PatchOperation[],
  ): void {
    const { mirror, overlay } = this;
    const { transaction } = this.#owner;
    const reported = overlay ? [...new Set(old.flatMap((node) => overlay.namesWithin(node)))] : [];
    const fields: Component[] = [];
    overlay?.settle(reported);
    if (this.hasMoved) transaction.record([["restore", mirror.addressOf(host)]]);
    const operations = diff(fields);
    transaction.record(operations);
    overlay?.follow(operations);
    overlay?.prune();
    for (const node of made) transaction.record(reopen(mirror, overlay, node, node.parts === undefined));
    const refused = event && refusedField(mirror, event, host, fields);
    if (refused) this.impose(refused);
  }

  /** Takes an element of a view off the page, for the view to put it elsewhere. */
  removeNode(node: MirrorNode): void {
    this.#owner.transaction.record([["remove", this.mirror.addressOf(node)]]);
    this.mirror.remove(node, true);
  }

  /** Has a field show what the mirror has, in place of what the user entered up to the turn's event. */
  impose(field: MirrorNode): void {
    this.#owner.transaction.record(impose(this.mirror, this.#overlay, field));
  }

  /** Listens on the root, for the page or for a view that is the `holder`. With no bindings, the holder's end. */
  bind(changes: readonly ListenerChange[]): void {
    const added = changes.flatMap(([, bindings]) => bindings ?? []);
    if (this.rendered) {
      const css = this.mirror.addCss(added.flatMap((binding) => binding.css ?? []));
      this.#owner.transaction.record([
        ["css", css],
        ["diff", [0], [["attr", BINDINGS_ATTRIBUTE, this.#bindRoot(changes)]]],
      ]);
    } else this.#early = withBindings(this.#early, added);
  }

  setArgs(changes: ArgChanges): void {
    const { transaction } = this.#owner;
    const before = this.#href;
    this.#href = withArgs(before, changes);
    transaction.record([["args", changes]]);
    transaction.onRollback(() => {
      this.#href = withHash(before, new URL(this.#href).hash);
    });
  }

  /** Has the browser say when an element's transitions and animations have ended. */
  await(name: string, callback: Callback): void {
    // The number is random so that one from before a revival means nothing.
    const number = Math.floor(Math.random() * 2 ** 48);
    this.apply(["next", name, number]);
    this.#awaiting ??= new Awaiting();
    this.#awaiting.add(number, name, callback);
    this.#owner.transaction.onRollback(() => this.#awaiting?.drop(number));
  }

  /** Gives the callback that waited under this number, once, if it is still to run. */
  takeAwaited(number: number): Callback | undefined {
    return this.#awaiting?.take(number, this.mirror.names);
  }

  forgetAwaited(): void {
    this.#awaiting = undefined;
  }

  /** Gives the root's new marker. */
  #bindRoot(changes: readonly ListenerChange[]): string | null {
    const { root } = this.mirror;
    if (changes.some(([view]) => view)) this.#listeners ??= new RootListeners(root.own ?? []);
    const all =
      this.#listeners?.change(changes) ??
      withBindings(
        root.own,
        changes.flatMap(([, bindings]) => bindings ?? []),
      );
    const marker = all.length > 0 ? encodeBindings(all) : null;
    this.mirror.setAttributes(root, { [BINDINGS_ATTRIBUTE]: marker }, all);
    return marker;
  }
}
