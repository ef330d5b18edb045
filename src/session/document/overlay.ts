import type { Mirror } from "../mirror/mirror.ts";
import type { MirrorNode } from "../mirror/node.ts";
import { namesIn } from "../mirror/scan.ts";
import { chosenIn, hasOpenAttribute, valueIn } from "../mirror/values.ts";
import type { ElementState, Report } from "../protocol.ts";

/** Up to this many states, looking at all is quicker than finding those inside an element. */
const FEW = 8;

/**
 * What the user has typed and client callbacks have changed, by name. It is only ever read as text:
 * nothing in it reaches the mirror's HTML or its callbacks.
 */
export class Overlay {
  readonly #mirror: Mirror;
  readonly #states = new Map<string, ElementState>();

  constructor(mirror: Mirror) {
    this.#mirror = mirror;
  }

  get(name: string | undefined): ElementState | undefined {
    return name === undefined ? undefined : this.#states.get(name);
  }

  /** Takes the browser's report. Past `room` characters in all, an element counts as too large. */
  take(report: Report, room: number): void {
    for (const [name] of report) this.#states.delete(name);
    let left = room;
    for (const state of this.#states.values()) left -= sizeOf(state);
    for (const [name, state] of report) {
      if (!this.#mirror.names.has(name)) continue;
      left -= sizeOf(state);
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

  /** Notes that the server has opened or closed an element, ahead of the browser's report. */
  setOpen(name: string, open: boolean): void {
    if (this.#mirror.names.has(name)) this.#set(name, { ...this.#states.get(name), open });
  }

  /** Forgets what the user entered, chose or opened, since the server has overruled it. */
  dropEntry(name: string): void {
    this.amend(name, ({ attributes = {} }) => ({ attributes }));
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
