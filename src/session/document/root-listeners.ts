import { isThenable } from "../../base/promises.ts";
import { type Binding, withBindings } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";

/** The bindings on a page's root, where the page and any of its views may listen for one and the same event. */
export class RootListeners {
  /** By their view, or for the page's own, `undefined`. */
  readonly #held = new Map<object | undefined, readonly Binding[]>();

  constructor(own: readonly Binding[]) {
    this.#held.set(undefined, own);
  }

  /** Adds to a holder's bindings, or with none, drops them. It gives all, with one server callback for each event. */
  set(holder: object | undefined, bindings: readonly Binding[] | undefined): readonly Binding[] {
    if (bindings) this.#held.set(holder, withBindings(this.#held.get(holder), bindings));
    else this.#held.delete(holder);
    const all = [...this.#held.values()].flat();
    const bySlot = new Map<string, Binding[]>();
    for (const binding of all)
      if (binding.callback) bySlot.set(binding.slot, [...(bySlot.get(binding.slot) ?? []), binding]);
    const joined = Array.from(bySlot.values(), (alike) => ({
      // The browser sends the event once, so the newest listener's options hold for all.
      ...(alike.at(-1) as Binding),
      callback: alike.map(({ callback }) => callback as Callback).reduce(inTurn),
    }));
    return [...all.filter(({ callback }) => !callback), ...joined];
  }
}

function inTurn(first: Callback, second: Callback): Callback {
  return (cm) => {
    const result = first(cm);
    return isThenable(result) ? result.then(() => second(cm)) : second(cm);
  };
}
