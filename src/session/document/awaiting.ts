import type { Callback } from "../../components/modifier/component-modifier.ts";

/** A callback of `cm.next`, with the name of its element. */
interface Awaited {
  readonly name: string;
  readonly callback: Callback;
  /** Shared by all that wait for that element, and its `runs` when this one began to. */
  readonly turns: { runs: number; waiting: number };
  readonly after: number;
}

/** A page's callbacks of `cm.next`, by the numbers that the browser will give back. */
export class Awaiting {
  /** The last element that left the page while `cm.next` waited for it. Removing it again is no mistake. */
  departed: string | undefined;
  readonly #awaited = new Map<number, Awaited>();
  readonly #turns = new Map<string, Awaited["turns"]>();

  add(number: number, name: string, callback: Callback): void {
    const turns = this.#turns.get(name) ?? { runs: 0, waiting: 0 };
    turns.waiting++;
    this.#turns.set(name, turns);
    this.#awaited.set(number, { name, callback, turns, after: turns.runs });
  }

  /** After a double click two wait for one element, and if the first removes that, the second has nothing left to do. */
  take(number: number, names: { has(name: string): boolean }): Callback | undefined {
    const awaited = this.#awaited.get(number);
    if (!awaited) return undefined;
    this.drop(number);
    const follows = awaited.turns.runs++ > awaited.after;
    if (names.has(awaited.name)) return awaited.callback;
    this.departed = awaited.name;
    return follows ? undefined : awaited.callback;
  }

  drop(number: number): void {
    const awaited = this.#awaited.get(number);
    this.#awaited.delete(number);
    if (awaited && --awaited.turns.waiting === 0) this.#turns.delete(awaited.name);
  }
}
