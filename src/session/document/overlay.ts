import { scopeIn } from "../mirror/identity.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { namesIn } from "../mirror/scan.ts";
import { chosenIn, hasOpenAttribute, valueIn } from "../mirror/values.ts";
import type { ElementState, PatchOperation, Report } from "../protocol.ts";
import { namesMadeBy, selectsChangedBy } from "./renewal.ts";

/** Up to this many states, looking at all is quicker than finding those inside an element. */
const FEW = 8;

/**
 * What the user has typed and client callbacks have changed, by name. It is only ever read as text:
 * nothing in it reaches the mirror's HTML or its callbacks.
 */
export class Overlay {
  readonly #mirror: Mirror;
  readonly #states = new Map<string, ElementState>();
  /** Which element of its name each state was reported for. */
  readonly #scopes = new Map<string, string>();

  constructor(mirror: Mirror) {
    this.#mirror = mirror;
  }

  get(name: string | undefined): ElementState | undefined {
    return name === undefined ? undefined : this.#states.get(name);
  }

  /**
   * Takes the browser's report. Past `room` characters in all, an element counts as too large. A browser that
   * was `behind` may speak of an element whose name has passed to another.
   */
  take(report: Report, room: number, behind: boolean): void {
    for (const [name] of report) this.#states.delete(name);
    for (const name of this.#scopes.keys()) if (!this.#states.has(name)) this.#scopes.delete(name);
    let left = room;
    for (const scope of this.#scopes.values()) left -= scope.length;
    for (const state of this.#states.values()) left -= sizeOf(state);
    for (const [name, { scope, ...state }] of report) {
      if (!this.#mirror.names.has(name) || (behind && this.#isAnother(name, scope))) continue;
      left -= sizeOf(state) + (scope?.length ?? 0);
      if (scope !== undefined && left >= 0) this.#scopes.set(name, scope);
      this.#states.set(name, left < 0 ? { tooLarge: true } : state);
    }
  }

  /** The names that have a state, or at least those of them that are at or inside an element. */
  namesWithin(node: MirrorNode): string[] {
    if (this.#states.size <= FEW) return [...this.#states.keys()];
    return namesIn(node.html).filter((name) => this.#states.has(name));
  }

  /** Forgets the values that the mirror has caught up with, so that a later diff shows through. */
  settle(names: readonly string[]): void {
    for (const name of names) {
      const state = this.#states.get(name);
      const node = (state?.value ?? state?.open) === undefined ? undefined : this.#mirror.names.find(name);
      if (state === undefined || node === undefined) continue;
      if (hasOpenAttribute(node)) {
        const { open, ...others } = state;
        if (open === (node.attribute("open") !== undefined)) this.#set(name, others);
        continue;
      }
      const { value, values, checked, ...rest } = state;
      const same = values ? `${values}` === `${chosenIn(node)}` : value === valueIn(node);
      const ticked = node.attribute("checked") !== undefined;
      if (same && (checked ?? ticked) === ticked) this.#set(name, rest);
    }
  }

  /** Forgets the elements that have left the page. */
  prune(names: Iterable<string> = this.#states.keys()): void {
    for (const name of names) if (!this.#mirror.names.has(name)) this.#set(name, undefined);
  }

  /** Notes that the server has changed an element's state, as by opening it, ahead of the browser's report. */
  assume(name: string, changes: ElementState): void {
    if (!this.#mirror.names.has(name)) return;
    this.#set(name, { ...this.#states.get(name), ...changes });
    this.#noteScope(name);
  }

  /** Forgets what the user entered, chose or opened, since the server has overruled it. */
  dropEntry(name: string): void {
    this.amend(name, ({ attributes = {} }) => ({ attributes }));
  }

  /**
   * Forgets what operations have made void: the state of an element whose name has passed to a new one, and a
   * choice that its select no longer offers. The mirror must hold their result.
   */
  follow(operations: readonly PatchOperation[]): void {
    if (this.#states.size === 0) return;
    for (const name of namesMadeBy(operations)) {
      if (this.#states.has(name) && this.#isAnother(name, this.#scopes.get(name))) this.#set(name, undefined);
    }
    for (const select of selectsChangedBy(this.#mirror, operations)) {
      const { value, values, ...rest } = this.get(select.name) ?? {};
      if (!values) continue;
      const offered = new Set(select.search("<option").map(valueIn));
      const kept = values.filter((one) => offered.has(one));
      const stays = kept.length > 0 || select.attribute("multiple") !== undefined;
      this.#set(select.name as string, stays ? { ...rest, value: kept[0] ?? "", values: kept } : rest);
    }
  }

  /** Lets the states in an element stay with it, since the app has itself moved it or changed its kind. */
  carry(names: readonly string[]): void {
    for (const name of names) if (this.#scopes.has(name)) this.#noteScope(name);
  }

  /** Forgets what the user or a client callback put in an element, since the server has replaced it. */
  dropContent(name: string): void {
    const { text, ...rest } = this.#states.get(name) ?? {};
    if (text !== undefined) this.#set(name, rest);
  }

  /** Changes what is known of an element, if anything is and the element is on the page. */
  amend(name: string, change: (state: ElementState) => ElementState): void {
    const state = this.#states.get(name);
    if (state && this.#mirror.names.has(name)) this.#set(name, change(state));
  }

  #noteScope(name: string): void {
    const node = this.#mirror.names.find(name);
    const old = this.#scopes.get(name);
    if (node) this.#scopes.set(name, scopeIn(node));
    if (old !== undefined) this.#mirror.transaction.onRollback(() => this.#scopes.set(name, old));
  }

  #isAnother(name: string, scope: string | undefined): boolean {
    const node = scope === undefined ? undefined : this.#mirror.names.find(name);
    return node !== undefined && scopeIn(node) !== scope;
  }

  #set(name: string, state: ElementState | undefined): void {
    const put = (to: ElementState | undefined): unknown =>
      to ? this.#states.set(name, to) : this.#states.delete(name);
    const old = this.#states.get(name);
    put(state);
    this.#mirror.transaction.onRollback(() => put(old));
  }
}

/** Each report adds up all the states, so a large one is measured only once. */
const measured = new WeakMap<ElementState, number>();

function sizeOf(state: ElementState): number {
  const { value = "", text = "", values, attributes } = state;
  if (!values && !attributes) return value.length + text.length;
  const size =
    measured.get(state) ?? value.length + text.length + JSON.stringify([values, attributes]).length;
  measured.set(state, size);
  return size;
}
