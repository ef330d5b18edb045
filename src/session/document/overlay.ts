import { scopeIn } from "../mirror/identity.ts";
import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { namesIn } from "../mirror/scan.ts";
import { chosenIn, hasOpenAttribute, valueIn } from "../mirror/values.ts";
import type { ElementState, PatchOperation, Report } from "../protocol.ts";
import { namesMadeBy, selectsChangedBy } from "./renewal.ts";

/** Up to this many states, looking at all is quicker than finding those inside an element. */
const FEW = 8;
/** A state and its scope, without their text. */
const STATE_BYTES = 200;

/**
 * What the user has typed and client callbacks have changed, by name. It is only ever read as text:
 * nothing in it reaches the mirror's HTML or its callbacks.
 */
export class Overlay {
  readonly #mirror: Mirror;
  readonly #states = new Map<string, ElementState>();
  /** Which element of its name each state was reported for. */
  readonly #scopes = new Map<string, string>();
  /** The names that have a state, and have left the page since the last pruning. They may be back. */
  readonly #doubted = new Set<string>();
  /** The characters in all states and scopes. */
  #size = 0;

  constructor(mirror: Mirror) {
    this.#mirror = mirror;
    mirror.names.onLeave = (name) => this.#states.has(name) && this.#doubted.add(name);
  }

  get bytes(): number {
    return 2 * this.#size + STATE_BYTES * this.#states.size;
  }

  get(name: string | undefined): ElementState | undefined {
    return name === undefined ? undefined : this.#states.get(name);
  }

  /**
   * Takes the browser's report. Past `room` characters in all, an element counts as too large. A browser that
   * was `behind` may speak of an element whose name has passed to another.
   */
  take(report: Report, room: number, behind: boolean): void {
    for (const [name] of report) this.#put(name, undefined, undefined);
    let left = room - this.#size;
    for (const [name, { scope, ...state }] of report) {
      if (!this.#mirror.names.has(name) || (behind && this.#isAnother(name, scope))) continue;
      left -= sizeOf(state) + (scope?.length ?? 0);
      if (left < 0) this.#put(name, { tooLarge: true }, undefined);
      else this.#put(name, state, scope);
    }
  }

  /** The names at or inside an element that have a state. */
  namesWithin(node: MirrorNode): string[] {
    const { names } = this.#mirror;
    if (this.#states.size <= FEW) return [...this.#states.keys()].filter((name) => names.mayBeIn(name, node));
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
  prune(): void {
    if (this.#doubted.size === 0) return;
    for (const name of this.#doubted) if (!this.#mirror.names.has(name)) this.#set(name, undefined);
    this.#doubted.clear();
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
    if (node) this.#set(name, this.#states.get(name), scopeIn(node));
  }

  #isAnother(name: string, scope: string | undefined): boolean {
    const node = scope === undefined ? undefined : this.#mirror.names.find(name);
    return node !== undefined && scopeIn(node) !== scope;
  }

  #set(name: string, state: ElementState | undefined, scope = this.#scopes.get(name)): void {
    const [old, oldScope] = [this.#states.get(name), this.#scopes.get(name)];
    this.#put(name, state, state && scope);
    this.#mirror.transaction.onRollback(() => this.#put(name, old, oldScope));
  }

  #put(name: string, state: ElementState | undefined, scope: string | undefined): void {
    this.#size -= sizeOf(this.#states.get(name)) + (this.#scopes.get(name)?.length ?? 0);
    this.#size += sizeOf(state) + (scope?.length ?? 0);
    if (state) this.#states.set(name, state);
    else this.#states.delete(name);
    if (scope === undefined) this.#scopes.delete(name);
    else this.#scopes.set(name, scope);
  }
}

/** A large state is measured only once. */
const measured = new WeakMap<ElementState, number>();

function sizeOf(state: ElementState | undefined): number {
  if (state === undefined) return 0;
  const { value = "", text = "", values, attributes } = state;
  if (!values && !attributes) return value.length + text.length;
  const size =
    measured.get(state) ?? value.length + text.length + JSON.stringify([values, attributes]).length;
  measured.set(state, size);
  return size;
}
