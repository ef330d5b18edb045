// Finds the views that are due side by side, such as all the rows of a list that read one filter.
import type { MirrorNode } from "../mirror/node.ts";
import type { LiveView } from "./live-view.ts";
import { ownHost } from "./output/tables.ts";

/** From this many views on, laying their element out once costs less than it may for each. */
const CROWD = 32;

/** The due views of one round, grouped by the element that they stand in. */
export class Crowds {
  /** By their owner, since views of one owner are never inside one another, and then by their element. */
  readonly #groups = new Map<LiveView | undefined, Map<MirrorNode, LiveView[]>>();

  constructor(due: readonly LiveView[]) {
    for (const view of due) {
      if (view.host === undefined || view.holdsDocument) continue;
      const hosts = this.#groups.get(view.owner) ?? new Map<MirrorNode, LiveView[]>();
      const host = ownHost(view.host);
      this.#groups.set(view.owner, hosts);
      if (!hosts.get(host)?.push(view)) hosts.set(host, [view]);
    }
  }

  /** The crowd that a view is in, with its element, once. Views that ran earlier may have changed who is due there. */
  take(view: LiveView, isDue: (view: LiveView) => boolean): [MirrorNode, LiveView[]] | undefined {
    const isReady = (one: LiveView): boolean => isDue(one) && one.host !== undefined && !one.isGone;
    if (!isReady(view)) return undefined;
    const host = ownHost(view.host as MirrorNode);
    const hosts = this.#groups.get(view.owner);
    const views = hosts?.get(host)?.filter((one) => isReady(one) && ownHost(one.host as MirrorNode) === host);
    hosts?.delete(host);
    return views && views.length >= CROWD ? [host, views] : undefined;
  }
}

export function crowdsIn(due: readonly LiveView[]): Crowds | undefined {
  return due.length >= CROWD ? new Crowds(due) : undefined;
}
