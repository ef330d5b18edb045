import { isThenable } from "../../base/promises.ts";
import { type Binding, withBindings } from "../../components/events/binding.ts";
import type { Callback } from "../../components/modifier/component-modifier.ts";

/** Bindings for a view to gain, or with none, to lose all that it has. With no view, they are the page's own. */
export type ListenerChange = readonly [view: object | undefined, bindings: readonly Binding[] | undefined];

/** The bindings on a page's root, where the page and any of its views may listen for one and the same event. */
export class RootListeners {
  /** By their view, or for the page's own, `undefined`. */
  readonly #held = new Map<object | undefined, readonly Binding[]>();

  constructor(own: readonly Binding[]) {
    this.#held.set(undefined, own);
  }

  /** Gives all the bindings, with one server callback for each event. */
  change(changes: readonly ListenerChange[]): readonly Binding[] {
    for (const [view, bindings] of changes) {
      if (bindings) this.#held.set(view, withBindings(this.#held.get(view), bindings));
      else this.#held.delete(view);
    }
    const all = [...this.#held.values()].flat();
    const bySlot = new Map<string, Binding[]>();
    for (const binding of all) {
      if (!binding.callback) continue;
      if (!bySlot.get(binding.slot)?.push(binding)) bySlot.set(binding.slot, [binding]);
    }
    const joined = Array.from(bySlot.values(), (alike) => ({
      // The browser sends the event once, so the newest listener's options hold for all.
      ...(alike.at(-1) as Binding),
      callback: inTurn(alike, 0),
    }));
    return [...all.filter(({ callback }) => !callback), ...joined];
  }
}

/** Calls each when the one before it has ended. */
function inTurn(bindings: readonly Binding[], from: number): Callback {
  return (cm) => {
    for (let at = from; at < bindings.length; at++) {
      const result = bindings[at]?.callback?.(cm);
      if (isThenable(result)) return result.then(() => inTurn(bindings, at + 1)(cm));
    }
    return undefined;
  };
}
